package io.ssfhub.transmitter.delivery;

import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.action.delivery.DeliveryState;
import io.ssfhub.action.delivery.EventOrigins;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.ingest.inbox.StoredEvent;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The streams' rows in the table of deliveries. A stream is read in the order of {@code due_at}, which is when the
 * event was received. A verification event goes before the others. A stream-updated event goes first, and is the only
 * one that is sent while the stream is not enabled (SSF §8.1.5).
 */
@Singleton
final class StreamDeliveries {
    static final Instant DUE_IN_ANY_STATUS = Instant.EPOCH;
    static final Instant DUE_FIRST = Instant.EPOCH.plusSeconds(1);

    /** Selects the deliveries that the row named {@code stream} may send now. */
    static final String SENDABLE = """
        from delivery where delivery.action = stream.action and state = 'pending'
        and due_at <= (case stream.status when 'enabled' then 'infinity' else 'epoch' end)::timestamptz""";

    static final String WAS_JUST_SENT = "coalesce(trying_since > now() - interval '2 seconds', false)";

    /** Bounds the events in one page, and so the memory that a stream takes. A page always has its first event. */
    private static final int PAGE_BYTES = 512 * 1024;

    private static final String INSERT = """
        insert into delivery (id, event_id, received_at, action, dry, state, due_at)
        select wanted.id, event_id, received_at, action, false, 'pending', coalesce($5, received_at)
        from unnest($1::uuid[], $2::uuid[], $3::timestamptz[], $4::text[]) wanted (id, event_id, received_at, action)
        on conflict do nothing""";

    private static final String SELECT_PAGES =
            Database.PLAN_EACH_TIME + """
        select stream.id, page.id, event_id, due_at <= greatest(resumed_at, 'epoch'::timestamptz + interval '1 second'),
               was_just_sent, size_before < %d
        from unnest($1::text[], $2::int[]) wanted (id, room) join receiver_stream stream using (id), lateral (
            select *, coalesce(sum((select octet_length(body) from event where id = event_id)) over earlier, 0)
                as size_before
            from (select id, event_id, due_at, number, %s as was_just_sent %s
                  order by due_at, number limit room + 1) oldest
            window earlier as (order by due_at, number rows between unbounded preceding and 1 preceding)) page
        order by due_at, number""".formatted(PAGE_BYTES, WAS_JUST_SENT, SENDABLE);

    // A SET that was dropped while it was on its way still counts as delivered. A poll has counted its own attempt.
    private static final String FINISH = Database.PLAN_EACH_TIME + """
        update delivery set state = done.state, attempts = attempts + $5, detail = entry::jsonb ->> 'detail',
            history = case when jsonb_array_length(history) >= 10 then history - 0 else history end
                || (entry::jsonb || jsonb_build_object('attempt', attempts + $5)),
            finished_at = case when done.state <> 'pending' then now() end
        from unnest($1::uuid[], $2::text[], $3::text[], $4::text[]) done (id, action, state, entry)
        where delivery.id = done.id and delivery.action = done.action
          and (delivery.state = 'pending' or (delivery.state = 'dropped' and done.state = 'delivered'))
        returning delivery.id""";

    /** A delivery to add. */
    record Addition(UUID id, SecurityEvent event, OutboundStream stream) {}

    /** The oldest deliveries of a stream, and whether others wait behind them. */
    record Page(List<PendingSet> sets, boolean hasMore) {}

    /** The outcome of sending one SET. */
    record Attempt(OutboundStream stream, UUID id, DeliveryOutcome outcome) {
        DeliveryState state() {
            return switch (outcome.kind()) {
                case DELIVERED -> DeliveryState.DELIVERED;
                case REFUSED -> DeliveryState.FAILED;
                case POSTPONED -> DeliveryState.PENDING;
                case SKIPPED, DRY_RUN -> DeliveryState.SKIPPED;
            };
        }
    }

    private record Waiting(
            String stream, UUID id, UUID event, boolean needsStrictOrder, boolean wasJustSent, boolean fits) {}

    private final Database database;
    private final EventOrigins origins;
    private final TransmitterMetrics metrics;
    private final Clock clock;

    StreamDeliveries(Database database, EventOrigins origins, TransmitterMetrics metrics, Clock clock) {
        this.database = database;
        this.origins = origins;
        this.metrics = metrics;
        this.clock = clock;
    }

    /**
     * Adds the deliveries that do not exist yet.
     *
     * @param dueAt their place in the stream; null for the time at which each event was received
     */
    Uni<Void> add(SqlClient transaction, List<Addition> additions, @Nullable Instant dueAt) {
        return additions.isEmpty()
                ? Unis.done()
                : transaction
                        .preparedQuery(INSERT)
                        .execute(Database.tuple(
                                additions.stream().map(Addition::id).toArray(UUID[]::new),
                                additions.stream()
                                        .map(each -> each.event().id())
                                        .toArray(UUID[]::new),
                                additions.stream()
                                        .map(each ->
                                                Database.timestamp(each.event().receivedAt()))
                                        .toArray(OffsetDateTime[]::new),
                                additions.stream()
                                        .map(each -> each.stream().action())
                                        .toArray(String[]::new),
                                dueAt))
                        .replaceWithVoid();
    }

    /** Returns a page for each stream ID, with at most the given number of SETs. */
    Uni<Map<String, Page>> pages(Map<String, Integer> room) {
        return database.list(
                        row -> new Waiting(
                                row.getString(0),
                                row.getUUID(1),
                                row.getUUID(2),
                                row.getBoolean(3),
                                row.getBoolean(4),
                                row.getBoolean(5)),
                        SELECT_PAGES,
                        room.keySet().toArray(String[]::new),
                        room.values().toArray(Integer[]::new))
                .chain(waiting -> eventsOf(waiting).map(events -> {
                    Map<String, List<Waiting>> byStream =
                            waiting.stream().collect(Collectors.groupingBy(Waiting::stream));
                    Map<String, Page> pages = new HashMap<>();
                    room.forEach((stream, size) ->
                            pages.put(stream, page(byStream.getOrDefault(stream, List.of()), size, events)));
                    return pages;
                }));
    }

    /** An event is absent if it has been erased since its delivery was read. */
    private static Page page(List<Waiting> waiting, int size, Map<UUID, SecurityEvent> events) {
        List<PendingSet> sets = waiting.stream()
                .limit(size)
                .filter(Waiting::fits)
                .flatMap(each -> Stream.ofNullable(events.get(each.event()))
                        .map(event -> new PendingSet(each.id(), event, each.needsStrictOrder(), each.wasJustSent())))
                .toList();
        return new Page(sets, sets.size() < waiting.size());
    }

    /** Reads each event once, however many streams it is on. */
    private Uni<Map<UUID, SecurityEvent>> eventsOf(List<Waiting> waiting) {
        UUID[] ids = waiting.stream()
                .filter(Waiting::fits)
                .map(Waiting::event)
                .distinct()
                .toArray(UUID[]::new);
        return ids.length == 0
                ? Unis.now(Map.of())
                : database.execute(Database.PLAN_EACH_TIME + "select body from event where id = any($1)", (Object) ids)
                        .chain(rows -> Unis.onWorker(() -> rows.stream()
                                .map(row -> StoredEvent.read(row.getString(0)).event())
                                .toList()))
                        .call(events -> origins.load(events.stream()
                                .filter(event -> !SingleStreamEvents.isOwn(event))
                                .toList()))
                        .map(events -> events.stream().collect(Collectors.toMap(SecurityEvent::id, event -> event)));
    }

    /** Counts an attempt for each SET that a poll returns. */
    Uni<Void> markSent(Collection<UUID> ids) {
        return ids.isEmpty()
                ? Unis.done()
                : database.execute(
                                Database.PLAN_EACH_TIME + "update delivery set attempts = attempts + 1,"
                                        + " trying_since = now() where id = any($1)",
                                (Object) ids.toArray(UUID[]::new))
                        .replaceWithVoid();
    }

    /** Stores the outcomes, and returns those that were about a waiting SET of their own stream. */
    Uni<List<Attempt>> finish(List<Attempt> attempts, DeliveryMethod method) {
        if (attempts.isEmpty()) {
            return Unis.now(List.of());
        }
        Instant now = clock.instant();
        return database.list(
                        row -> row.getUUID(0),
                        FINISH,
                        attempts.stream().map(Attempt::id).toArray(UUID[]::new),
                        attempts.stream().map(each -> each.stream().action()).toArray(String[]::new),
                        attempts.stream().map(each -> Json.label(each.state())).toArray(String[]::new),
                        attempts.stream()
                                .map(each -> Json.write(each.outcome().historyEntry(0, now)))
                                .toArray(String[]::new),
                        method == DeliveryMethod.PUSH ? 1 : 0)
                .map(Set::copyOf)
                .map(changed -> attempts.stream()
                        .filter(each -> changed.contains(each.id()))
                        .toList())
                .invoke(stored -> stored.forEach(each -> metrics.countAttempts(
                        each.stream().receiver(), each.outcome().kind(), 1)));
    }
}
