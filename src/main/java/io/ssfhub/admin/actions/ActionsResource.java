package io.ssfhub.admin.actions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.actions.ActionService.DropRequest;
import io.ssfhub.admin.settings.TestEvent;
import io.ssfhub.admin.settings.TestResult;
import io.ssfhub.platform.rest.Items;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestResponse;

/** The REST endpoints of {@link ActionService}. */
@Path("/api/v1/actions")
@Tag(name = "actions")
public class ActionsResource {

    private final ActionService actions;

    ActionsResource(ActionService actions) {
        this.actions = actions;
    }

    @GET
    @Authenticated
    @Operation(summary = "List the actions")
    public Uni<Items<ActionReport>> list() {
        return actions.list().map(Items::new);
    }

    @GET
    @Path("{name}")
    @Authenticated
    @Operation(summary = "Read an action")
    public Uni<ActionReport> get(@RestPath String name) {
        return actions.get(name);
    }

    @PUT
    @Path("{name}")
    @Operation(summary = "Create or replace an action")
    public Uni<RestResponse<ActionReport>> put(@RestPath String name, ObjectNode settings) {
        return actions.put(name, settings).map(saved -> saved.toResponse(ActionReport::withCredential));
    }

    @DELETE
    @Path("{name}")
    @Operation(summary = "Delete an action, and drop its open deliveries")
    public Uni<Void> delete(@RestPath String name) {
        return actions.delete(name);
    }

    @POST
    @Path("{name}/test")
    @Operation(summary = "Call the action's target once with a test event")
    public Uni<TestResult> test(@RestPath String name, TestEvent event) {
        return actions.test(name, event);
    }

    @POST
    @Path("{name}/retry")
    @Operation(summary = "Make an action's failed and waiting deliveries due now")
    public Uni<DeliveryCount> retry(@RestPath String name) {
        return actions.retry(name);
    }

    @POST
    @Path("{name}/release")
    @Operation(summary = "Send the deliveries that an action's rate limit holds")
    public Uni<DeliveryCount> release(@RestPath String name) {
        return actions.release(name);
    }

    @POST
    @Path("{name}/drop")
    @Operation(summary = "Drop an action's deliveries that are in one state")
    public Uni<DeliveryCount> drop(@RestPath String name, DropRequest request) {
        return actions.drop(name, request);
    }
}
