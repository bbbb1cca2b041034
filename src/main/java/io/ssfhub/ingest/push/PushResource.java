package io.ssfhub.ingest.push;

import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.api.Answers;
import io.ssfhub.ingest.Intake;
import io.ssfhub.ingest.SenderAnswers;
import io.ssfhub.ingest.TokenAdmission;
import io.ssfhub.set.Trait;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.RestPath;
import org.jspecify.annotations.Nullable;

/** Where transmitters push to. */
@Path("/ssf/push/{source}")
public class PushResource {
    private final Intake intake;
    private final TokenAdmission admission;
    private final SenderAnswers answers;

    PushResource(Intake intake, TokenAdmission admission, SenderAnswers answers) {
        this.intake = intake;
        this.admission = admission;
        this.answers = answers;
    }

    @POST
    public Uni<Response> push(@RestPath String source, HttpServerRequest request, byte @Nullable [] body) {
        return answers.to(
                intake.receive(
                        source, new PushedToken(admission, request.headers(), requireNonNullElse(body, new byte[0]))),
                accepted -> Answers.empty(accepted.profile().has(Trait.JSON_WRAPPER) ? 200 : 202));
    }
}
