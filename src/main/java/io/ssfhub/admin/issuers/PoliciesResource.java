package io.ssfhub.admin.issuers;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.issuers.PolicyService.PolicyReport;
import io.ssfhub.admin.settings.Saved;
import io.ssfhub.platform.rest.Items;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestResponse;

/** The REST endpoints of {@link PolicyService}. */
@Path("/api/v1/policies")
@Tag(name = "check")
public class PoliciesResource {

    private final PolicyService policies;

    PoliciesResource(PolicyService policies) {
        this.policies = policies;
    }

    @GET
    @Authenticated
    @Operation(summary = "List the policies")
    public Uni<Items<PolicyReport>> list() {
        return policies.list().map(Items::new);
    }

    @GET
    @Path("{name}")
    @Authenticated
    @Operation(summary = "Read a policy")
    public Uni<PolicyReport> get(@RestPath String name) {
        return policies.get(name);
    }

    @PUT
    @Path("{name}")
    @Operation(summary = "Create or replace a policy")
    public Uni<RestResponse<PolicyReport>> put(@RestPath String name, ObjectNode settings) {
        return policies.put(name, settings).map(Saved::toResponse);
    }

    @DELETE
    @Path("{name}")
    @Operation(summary = "Delete a policy")
    public Uni<Void> delete(@RestPath String name) {
        return policies.delete(name);
    }
}
