package io.ssfhub.admin.check;

import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.check.ExplanationService.ExplanationRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;

/** The REST endpoints of {@link ExplanationService}. */
@Path("/api/v1/check/explain")
@Tag(name = "check")
public class ExplanationResource {

    private final ExplanationService explanations;

    ExplanationResource(ExplanationService explanations) {
        this.explanations = explanations;
    }

    @POST
    @Authenticated
    @Operation(summary = "Explain the decision on a token. Nothing is stored or logged.")
    public Uni<TokenExplanation> explain(ExplanationRequest request) {
        return explanations.explain(request);
    }
}
