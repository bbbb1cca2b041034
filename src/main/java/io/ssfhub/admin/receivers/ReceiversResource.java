package io.ssfhub.admin.receivers;

import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.sources.TestEvent;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.transmitter.stream.OutboundStream;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestPath;

/** The REST endpoints of {@link ReceiverService}. */
@Path("/api/v1/receivers")
@Produces(MediaType.APPLICATION_JSON)
public class ReceiversResource {
    private static final int MAX_REASON_LENGTH = 500;

    private final ReceiverService receivers;

    ReceiversResource(ReceiverService receivers) {
        this.receivers = receivers;
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Items<ReceiverReport>> list() {
        return receivers.list().map(Items::new);
    }

    @GET
    @Path("{name}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<ReceiverReport> read(@RestPath String name) {
        return receivers.get(name);
    }

    @PUT
    @Path("{name}")
    @Audited("put receiver")
    public Uni<Response> put(@RestPath String name, byte[] body) {
        return receivers
                .put(name, Requests.object(body))
                .map(stored -> uncached(stored.isNew() ? 201 : 200, stored.receiver()));
    }

    @DELETE
    @Path("{name}")
    @Audited("delete receiver")
    public Uni<Void> delete(@RestPath String name) {
        return receivers.delete(name);
    }

    @POST
    @Path("{name}/token")
    @Audited("replace receiver token")
    public Uni<Response> replaceToken(@RestPath String name) {
        return receivers.replaceToken(name).map(receiver -> uncached(200, receiver));
    }

    @PUT
    @Path("{name}/streams/{id}/status")
    @Audited("set receiver stream status")
    public Uni<StreamReport> setStreamStatus(@RestPath String name, @RestPath String id, byte[] body) {
        Fields request = Requests.body(body, "status", "reason");
        return receivers.setStreamStatus(
                name,
                id,
                OutboundStream.Status.read(request),
                request.optional("reason", reason -> Text.printable(reason, MAX_REASON_LENGTH)));
    }

    @DELETE
    @Path("{name}/streams/{id}")
    @Audited("delete receiver stream")
    public Uni<Void> deleteStream(@RestPath String name, @RestPath String id) {
        return receivers.deleteStream(name, id);
    }

    @POST
    @Path("{name}/streams/{id}/test-event")
    @ResponseStatus(202)
    @Audited("send test event")
    public Uni<ReceiverService.Queued> sendTestEvent(@RestPath String name, @RestPath String id, byte[] body) {
        return receivers.sendTestEvent(name, id, TestEvent.read(Requests.body(body, "type", "subject", "data")));
    }

    @POST
    @Path("{name}/streams/{id}/retry")
    @Audited("retry deliveries")
    public Uni<ReceiverService.Retried> retry(@RestPath String name, @RestPath String id) {
        return receivers.retry(name, id);
    }

    /** The response may have the receiver's token. */
    private static Response uncached(int status, ReceiverReport receiver) {
        return Response.status(status)
                .entity(receiver)
                .header(HttpHeaders.CACHE_CONTROL, "no-store")
                .build();
    }
}
