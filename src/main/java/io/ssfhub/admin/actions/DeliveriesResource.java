package io.ssfhub.admin.actions;

import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.DeliveryService;
import io.ssfhub.action.delivery.DeliveryState;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.platform.rest.Responses;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.util.UUID;
import org.jboss.resteasy.reactive.RestPath;

/** REST endpoints that search deliveries, and that retry or drop a single delivery. */
@Path("/api/v1/deliveries")
public class DeliveriesResource {
    private final DeliveryService deliveries;
    private final ActionRegistry actions;
    private final OutboundStreamStore streams;

    DeliveriesResource(DeliveryService deliveries, ActionRegistry actions, OutboundStreamStore streams) {
        this.streams = streams;
        this.deliveries = deliveries;
        this.actions = actions;
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Response> search(UriInfo uri) {
        Fields query = Requests.query(uri, "action", "event_id", "state", "since", "limit", "cursor");
        Paging paging = Paging.read(query);
        DeliveryService.Filter filter = new DeliveryService.Filter(
                null,
                query.text("action"),
                query.optional("event_id", DeliveriesResource::parseEventId),
                query.choice("state", DeliveryState.class, Json::label));
        return deliveries
                .search(filter, paging)
                .map(found -> paging.toResponse(
                        found, DeliveryService.SearchResult::json, DeliveryService.SearchResult::position));
    }

    @GET
    @Path("{id}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Response> read(@RestPath String id) {
        return deliveries.find(Requests.id(id, "delivery")).map(Responses::ok);
    }

    @POST
    @Path("{id}/retry")
    @Audited("retry delivery")
    public Uni<Response> retry(@RestPath String id) {
        UUID delivery = Requests.id(id, "delivery");
        return deliveries
                .find(delivery)
                .call(found -> requireDestination(found.path("action").asText()))
                .chain(() -> deliveries.retry(delivery))
                .chain(() -> deliveries.find(delivery))
                .map(found -> Responses.json(202, found));
    }

    @POST
    @Path("{id}/drop")
    @Audited("drop delivery")
    public Uni<Response> drop(@RestPath String id) {
        UUID delivery = Requests.id(id, "delivery");
        return deliveries
                .drop(delivery)
                .chain(dropped -> deliveries.find(delivery).map(found -> {
                    if (!dropped) {
                        throw new ProblemException(
                                409,
                                "this delivery is over already; its state is "
                                        + found.path("state").asText());
                    }
                    return Responses.ok(found);
                }));
    }

    private Uni<?> requireDestination(String action) {
        boolean isStream = action.startsWith(OutboundStream.ACTION_PREFIX);
        return (isStream ? streams.hasAction(action) : actions.fresh().map(all -> all.containsKey(action)))
                .invoke(exists -> {
                    if (!exists) {
                        throw new ProblemException(
                                409, "the " + (isStream ? "stream" : "action") + " of this delivery no longer exists");
                    }
                });
    }

    private static UUID parseEventId(String text) {
        try {
            return UUID.fromString(text);
        } catch (IllegalArgumentException e) {
            throw new MalformedException("expected an event's id");
        }
    }
}
