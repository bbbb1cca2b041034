package io.ssfhub.admin.actions;

import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.DeliveryEnqueuer;
import io.ssfhub.action.delivery.DeliveryService;
import io.ssfhub.action.rule.Action;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.ingest.inbox.EventReplay;
import io.ssfhub.ingest.inbox.EventSearch;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.platform.rest.Responses;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.jboss.resteasy.reactive.RestPath;

/** The event endpoints that depend on actions: reading an event with its deliveries, and replaying events. */
@Path("/api/v1")
public class EventActionsResource {
    private final EventSearch events;
    private final EventReplay replay;
    private final ActionRegistry actions;
    private final DeliveryEnqueuer enqueuer;
    private final DeliveryService deliveries;

    EventActionsResource(
            EventSearch events,
            EventReplay replay,
            ActionRegistry actions,
            DeliveryEnqueuer enqueuer,
            DeliveryService deliveries) {
        this.events = events;
        this.replay = replay;
        this.actions = actions;
        this.enqueuer = enqueuer;
        this.deliveries = deliveries;
    }

    @GET
    @Path("events/{id}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Response> read(@RestPath String id) {
        UUID event = Requests.id(id, "event");
        return events.find(event)
                .map(found -> Json.parseObject(found.orElseThrow(() -> Requests.notFound("event", id))))
                .call(json -> deliveries
                        .search(new DeliveryService.Filter(null, null, event, null), Paging.newest(1000))
                        .invoke(found -> json.putArray("deliveries")
                                .addAll(found.stream()
                                        .map(DeliveryService.SearchResult::json)
                                        .toList())))
                .map(Responses::ok);
    }

    @POST
    @Path("events/replay")
    @Audited("replay")
    public Uni<Response> replay(byte[] body) {
        Fields request = Requests.body(body, "since", "until", "source", "type", "actions", "cursor");
        EventReplay.Range range = EventReplay.Range.read(request);
        List<String> names = request.texts("actions");
        return actions.fresh().chain(all -> {
            List<Action> requestedActions = names.stream()
                    .map(name -> Optional.ofNullable(all.get(name))
                            .orElseThrow(
                                    () -> request.invalid("actions", "no action has the name " + Text.quoted(name)))
                            .item())
                    .toList();
            AtomicInteger deliveriesCreated = new AtomicInteger();
            return replay.replayPage(range)
                    .call(page -> Unis.runSequentially(
                            requestedActions,
                            action -> enqueuer.replay(action, page.events()).invoke(deliveriesCreated::addAndGet)))
                    .map(page -> Responses.ok(Json.object()
                            .put("events", page.events().size())
                            .put("deliveries", deliveriesCreated.get())
                            .put(
                                    "reached",
                                    page.events().isEmpty()
                                            ? null
                                            : page.events()
                                                    .get(page.events().size() - 1)
                                                    .receivedAt()
                                                    .toString())
                            .put(
                                    "next_cursor",
                                    page.next() == null ? null : page.next().cursor())));
        });
    }
}
