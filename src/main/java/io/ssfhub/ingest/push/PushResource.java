package io.ssfhub.ingest.push;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.ssfhub.api.Answers;
import io.ssfhub.async.Batcher;
import io.ssfhub.async.UnavailableException;
import io.ssfhub.event.Json;
import io.ssfhub.ingest.Intake;
import io.ssfhub.ingest.Intake.Receipt;
import io.ssfhub.set.ErrorCode;
import io.ssfhub.set.Refusal;
import io.ssfhub.set.Token;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.RestPath;
import org.jspecify.annotations.Nullable;

/**
 * Answers 202 only for what is committed, 400 only for what is invalid, and 503 when it cannot tell or cannot store.
 */
@Path("/ssf/push/{source}")
public class PushResource {
    private static final int RETRY_AFTER_SECONDS = 5;

    private final Intake intake;
    private final MeterRegistry metrics;

    PushResource(Intake intake, MeterRegistry metrics) {
        this.intake = intake;
        this.metrics = metrics;
    }

    @POST
    public Uni<Response> push(@RestPath String source, HttpServerRequest request, byte @Nullable [] body) {
        PushedToken token = new PushedToken(
                request.getHeader(HttpHeaders.AUTHORIZATION),
                request.getHeader(HttpHeaders.CONTENT_TYPE),
                requireNonNullElse(body, new byte[0]));
        return intake.receive(source, token)
                .map(PushResource::answer)
                .onFailure(
                        failure -> failure instanceof UnavailableException || failure instanceof Batcher.FullException)
                .recoverWithItem(failure -> {
                    metrics.counter("ssf.hub.push.deferred").increment();
                    return error(
                                    503,
                                    Json.object()
                                            .put("err", "temporarily_unavailable")
                                            .put("description", failure.getMessage()))
                            .header(HttpHeaders.RETRY_AFTER, RETRY_AFTER_SECONDS)
                            .build();
                });
    }

    private static Response answer(Receipt receipt) {
        if (receipt instanceof Receipt.Accepted) {
            return Answers.empty(202);
        }
        if (!(receipt instanceof Receipt.Refused refused)) {
            return error(
                            404,
                            Json.object()
                                    .put("err", "invalid_request")
                                    .put("description", "no source of this name takes pushes"))
                    .build();
        }
        Refusal refusal = refused.refusal();
        if (refusal.code() == ErrorCode.AUTHENTICATION_FAILED) {
            return error(401, refusal.json())
                    .header(HttpHeaders.WWW_AUTHENTICATE, "Bearer realm=\"ssf-hub push\"")
                    .build();
        }
        return error(refusal.check().equals(Token.SIZE_CHECK) ? 413 : 400, refusal.json())
                .build();
    }

    /** RFC 8935 §2.3. */
    private static Response.ResponseBuilder error(int status, ObjectNode body) {
        return Response.status(status)
                .type(MediaType.APPLICATION_JSON_TYPE)
                .language("en")
                .entity(Json.bytes(body));
    }
}
