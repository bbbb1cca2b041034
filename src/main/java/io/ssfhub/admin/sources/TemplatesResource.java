package io.ssfhub.admin.sources;

import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.sources.DiagnosticsService.DryRunReport;
import io.ssfhub.admin.sources.DiagnosticsService.DryRunRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;

/** The REST endpoint that tries a template. */
@Path("/api/v1/templates")
@Tag(name = "sources")
public class TemplatesResource {

    private final DiagnosticsService diagnostics;

    TemplatesResource(DiagnosticsService diagnostics) {
        this.diagnostics = diagnostics;
    }

    @POST
    @Path("dry-run")
    @Operation(summary = "Show the events that a template makes of a payload")
    public Uni<DryRunReport> dryRun(DryRunRequest request) {
        return diagnostics.dryRun(request);
    }
}
