package io.ssfhub.admin.sources;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.sources.DiagnosticsService.ConnectionTest;
import io.ssfhub.admin.sources.DiagnosticsService.InspectionRequest;
import io.ssfhub.admin.sources.SourceService.WithdrawalRequest;
import io.ssfhub.enforcement.undo.WithdrawalResult;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.validation.token.SetInspection;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestResponse;

/** The REST endpoints of {@link SourceService} and {@link DiagnosticsService}. */
@Path("/api/v1/sources")
@Tag(name = "sources")
public class SourcesResource {

    private final SourceService sources;
    private final DiagnosticsService diagnostics;

    SourcesResource(SourceService sources, DiagnosticsService diagnostics) {
        this.sources = sources;
        this.diagnostics = diagnostics;
    }

    @GET
    @Authenticated
    @Operation(summary = "List the sources")
    public Uni<Items<SourceReport>> list() {
        return sources.list().map(Items::new);
    }

    @GET
    @Path("{name}")
    @Authenticated
    @Operation(summary = "Read a source")
    public Uni<SourceReport> get(@RestPath String name) {
        return sources.get(name);
    }

    @PUT
    @Path("{name}")
    @Operation(summary = "Create or replace a source")
    public Uni<RestResponse<SourceReport>> put(@RestPath String name, ObjectNode settings) {
        return sources.put(name, settings).map(saved -> saved.toResponse(SourceReport::withCredential));
    }

    @DELETE
    @Path("{name}")
    @Operation(summary = "Delete a source and its stream. Its events stay.")
    public Uni<Void> delete(@RestPath String name) {
        return sources.delete(name);
    }

    @POST
    @Path("{name}/withdraw")
    @Operation(summary = "Withdraw the effects of the events that a source sent in a time window")
    public Uni<WithdrawalResult> withdraw(@RestPath String name, WithdrawalRequest request) {
        return sources.withdraw(name, request);
    }

    @GET
    @Path("{name}/test")
    @Authenticated
    @Operation(summary = "Read the source's keys and stream now, and give each step's result")
    public Uni<ConnectionTest> test(@RestPath String name) {
        return diagnostics.test(name);
    }

    @POST
    @Path("{name}/inspect")
    @Operation(summary = "Run every check of the source on a SET, and store nothing")
    public Uni<SetInspection.InspectionReport> inspect(@RestPath String name, InspectionRequest request) {
        return diagnostics.inspect(name, request);
    }
}
