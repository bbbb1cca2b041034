package io.ssfhub.admin.receivers;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.actions.DeliveryCount;
import io.ssfhub.admin.receivers.ReceiverService.QueuedDelivery;
import io.ssfhub.admin.receivers.ReceiverService.ReceiverStreamChange;
import io.ssfhub.admin.settings.TestEvent;
import io.ssfhub.platform.rest.Items;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestResponse;

/** The REST endpoints of {@link ReceiverService}. */
@Path("/api/v1/receivers")
@Tag(name = "receivers")
public class ReceiversResource {

    private final ReceiverService receivers;

    ReceiversResource(ReceiverService receivers) {
        this.receivers = receivers;
    }

    @GET
    @Authenticated
    @Operation(summary = "List the receivers")
    public Uni<Items<ReceiverReport>> list() {
        return receivers.list().map(Items::new);
    }

    @GET
    @Path("{name}")
    @Authenticated
    @Operation(summary = "Read a receiver")
    public Uni<ReceiverReport> get(@RestPath String name) {
        return receivers.get(name);
    }

    @PUT
    @Path("{name}")
    @Operation(summary = "Create or replace a receiver")
    public Uni<RestResponse<ReceiverReport>> put(@RestPath String name, ObjectNode settings) {
        return receivers.put(name, settings).map(saved -> saved.toResponse(ReceiverReport::withToken));
    }

    @DELETE
    @Path("{name}")
    @Operation(summary = "Delete a receiver and its streams")
    public Uni<Void> delete(@RestPath String name) {
        return receivers.delete(name);
    }

    @POST
    @Path("{name}/token")
    @Operation(summary = "Replace a receiver's bearer token")
    public Uni<RestResponse<ReceiverReport>> replaceToken(@RestPath String name) {
        return receivers.replaceToken(name).map(saved -> saved.toResponse(ReceiverReport::withToken));
    }

    @PUT
    @Path("{name}/streams/{id}/status")
    @Operation(summary = "Set a stream's status, and send stream-updated")
    public Uni<StreamReport> setStreamStatus(@RestPath String name, @RestPath String id, ReceiverStreamChange change) {
        return receivers.setStreamStatus(name, id, change);
    }

    @DELETE
    @Path("{name}/streams/{id}")
    @Operation(summary = "Delete a receiver's stream")
    public Uni<Void> deleteStream(@RestPath String name, @RestPath String id) {
        return receivers.deleteStream(name, id);
    }

    @POST
    @Path("{name}/streams/{id}/test-event")
    @ResponseStatus(202)
    @Operation(summary = "Send an event on this stream alone")
    public Uni<QueuedDelivery> sendTestEvent(@RestPath String name, @RestPath String id, TestEvent event) {
        return receivers.sendTestEvent(name, id, event);
    }

    @POST
    @Path("{name}/streams/{id}/retry")
    @Operation(summary = "Send the SETs that the receiver rejected again")
    public Uni<DeliveryCount> retry(@RestPath String name, @RestPath String id) {
        return receivers.retry(name, id);
    }
}
