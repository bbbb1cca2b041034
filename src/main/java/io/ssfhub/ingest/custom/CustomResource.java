package io.ssfhub.ingest.custom;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.async.Unis;
import io.ssfhub.ingest.Arrival;
import io.ssfhub.ingest.Intake;
import io.ssfhub.ingest.SenderAnswers;
import io.ssfhub.ingest.Trust;
import io.ssfhub.source.Delivery;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.OPTIONS;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import org.jboss.resteasy.reactive.RestPath;
import org.jspecify.annotations.Nullable;

/** Where senders post custom JSON. */
@Path("/events/custom/v1/{source}")
public class CustomResource {
    private final Intake intake;
    private final CustomAdmission admission;
    private final SenderAnswers answers;

    CustomResource(Intake intake, CustomAdmission admission, SenderAnswers answers) {
        this.intake = intake;
        this.admission = admission;
        this.answers = answers;
    }

    @POST
    public Uni<Response> post(@RestPath String source, HttpServerRequest request, byte @Nullable [] sent) {
        byte[] body = requireNonNullElse(sent, new byte[0]);
        return handle(source, (trust, now) -> {
            Response validation =
                    requireNonNull(trust.source().webhook()).template().answersEventGrid()
                            ? Handshakes.eventGrid(body)
                            : null;
            return validation == null
                    ? admission.admit(trust, request.headers(), body, now)
                    : handshake(trust, request.headers(), validation);
        });
    }

    @GET
    public Uni<Response> challenge(@RestPath String source, HttpServerRequest request) {
        return handle(source, (trust, now) -> handshake(trust, request.headers(), Handshakes.okta(request.headers())));
    }

    @OPTIONS
    public Uni<Response> allowOrigin(@RestPath String source, HttpServerRequest request) {
        return handle(
                source, (trust, now) -> handshake(trust, request.headers(), Handshakes.cloudEvents(request.headers())));
    }

    /** A wrong credential is refused, so that the mistake shows while the sender is being set up. */
    private static Uni<Response> handshake(Trust trust, MultiMap headers, Response answer) {
        Optional.ofNullable(headers.get(HttpHeaders.AUTHORIZATION)).ifPresent(trust::requireAuthorization);
        return Unis.now(answer);
    }

    private Uni<Response> handle(String source, BiFunction<Trust, Instant, Uni<Response>> work) {
        AtomicReference<@Nullable Response> success = new AtomicReference<>();
        Arrival arrival = new Arrival() {
            @Override
            public Delivery door() {
                return Delivery.CUSTOM;
            }

            @Override
            public Uni<?> admit(Trust trust, Instant now) {
                return work.apply(trust, now).invoke(success::set);
            }

            @Override
            public @Nullable String claimedId() {
                return null;
            }
        };
        return answers.to(intake.receive(source, arrival), accepted -> requireNonNull(success.get()));
    }
}
