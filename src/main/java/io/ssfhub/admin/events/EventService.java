package io.ssfhub.admin.events;

import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.DeliveryStore;
import io.ssfhub.core.event.EventType;
import io.ssfhub.ingest.inbox.EventFeed;
import io.ssfhub.ingest.inbox.EventSearch;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.Requests;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Searches and follows the stored events. */
@Singleton
public class EventService {
    private static final int MAX_DELIVERIES = 1000;

    @RegisterForReflection
    public record EventQuery(
            @Nullable String source,

            @Schema(description = "A short name or a URI.") @Nullable
            String type,

            @Nullable String jti,

            @Schema(description = "The value of any identifier, or the subject key.") @Nullable
            String subject,

            Paging paging) {}

    @RegisterForReflection
    public record FeedQuery(
            @Nullable String source,
            @Nullable String type,
            @Nullable String subject,

            @Schema(description = "The last next_cursor. Without it, the feed starts now.") @Nullable
            String cursor) {}

    private final EventSearch events;
    private final EventFeed feed;
    private final DeliveryStore deliveries;

    EventService(EventSearch events, EventFeed feed, DeliveryStore deliveries) {
        this.events = events;
        this.feed = feed;
        this.deliveries = deliveries;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Items<EventReport>> search(EventQuery query) {
        return events.find(filter(query.source(), query.type(), query.jti(), query.subject()), query.paging())
                .chain(page -> reports(
                        page.events(), page.next() == null ? null : page.next().cursor()));
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Items<EventReport>> feed(FeedQuery query) {
        return feed.read(filter(query.source(), query.type(), null, query.subject()), query.cursor())
                .chain(page -> reports(page.items(), page.nextCursor()));
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<EventReport> get(String id) {
        UUID event = Requests.id(id, "event");
        return events.find(event)
                .map(found -> found.orElseThrow(() -> Requests.notFound("event", id)))
                .chain(stored -> deliveries
                        .search(new DeliveryStore.Filter(null, null, event, null), Paging.newest(MAX_DELIVERIES))
                        .map(found -> EventReport.read(stored, found.items())));
    }

    /** A page can have several megabytes, which are too many to parse on an event loop. */
    private static Uni<Items<EventReport>> reports(List<String> stored, @Nullable String cursor) {
        return Unis.onWorker(
                () -> new Items<>(stored.stream().map(EventReport::read).toList(), cursor));
    }

    private static EventSearch.Filter filter(
            @Nullable String source, @Nullable String type, @Nullable String jti, @Nullable String subject) {
        return new EventSearch.Filter(
                source,
                type == null ? null : List.of(Requests.field("type", type, EventType::resolveLeniently)),
                jti,
                subject == null ? null : List.of(subject));
    }
}
