package io.ssfhub.action.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.SqlConditions;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.Requests;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Searches, counts, retries, releases and drops deliveries. */
@Singleton
public final class DeliveryStore {
    /** Bulk updates run in chunks of this size, so that no statement runs long however many deliveries are waiting. */
    private static final int CHUNK_SIZE = 5000;

    private static final String UPDATE_CHUNK = """
            update delivery set %s where id in (
                select id from delivery where action = $1 and %s limit %d for update skip locked)""";
    private static final String RESET_TO_PENDING =
            "state = 'pending', dry = false, detail = null, due_at = now(), trying_since = null, finished_at ="
                    + " null, earlier_attempts = attempts";
    private static final String DROP = "state = 'dropped', finished_at = now()";

    private static final String SELECT_ACTION_STATES = """
            select name, failure, case when paused_until > now() then paused_until end as paused_until, open.*
            from action, lateral (
                select count(*) filter (where state = 'pending') as pending,
                       count(*) filter (where state = 'held') as held,
                       count(*) filter (where state = 'failed') as failed
                from delivery where action = name and state in ('pending', 'held', 'failed')) open""";

    /** Search criteria. A null component matches every delivery. */
    public record Filter(
            @Nullable UUID id,
            @Nullable String action,
            @Nullable UUID event,
            @Nullable DeliveryState state) {}

    private record Found(Delivery delivery, Paging.Position position) {}

    /** An action's latest failure, and how many of its deliveries are open. */
    public record ActionState(
            @Nullable String failure, @Nullable Instant pausedUntil, long pending, long held, long failed) {
        public static final ActionState NEW = new ActionState(null, null, 0, 0, 0);
    }

    private final Database database;
    private final DeliveryDispatcher dispatcher;

    DeliveryStore(Database database, DeliveryDispatcher dispatcher) {
        this.database = database;
        this.dispatcher = dispatcher;
    }

    /** Returns the state of each action, by its name. */
    public Uni<Map<String, ActionState>> actionStates() {
        return database.execute(SELECT_ACTION_STATES)
                .map(rows -> rows.stream()
                        .collect(Collectors.toMap(
                                row -> row.getString("name"),
                                row -> new ActionState(
                                        row.getString("failure"),
                                        Database.instant(row, "paused_until"),
                                        row.getLong("pending"),
                                        row.getLong("held"),
                                        row.getLong("failed")))));
    }

    /** Returns matching deliveries, ordered by when their events were received, newest first. */
    public Uni<Items<Delivery>> search(Filter filter, Paging paging) {
        SqlConditions query = new SqlConditions(
                        paging.since(), paging.before().time(), paging.before().number(), paging.limit() + 1)
                .and("id = ?", filter.id())
                .and("action = ?", filter.action())
                .and("event_id = ?", filter.event());
        // The state is a literal rather than a parameter, because only then can PostgreSQL use the partial index.
        String state = filter.state() == null ? "" : " and state = '" + Json.label(filter.state()) + "'";
        return database.list(DeliveryStore::read, """
                select page.*, history::text as attempts_made, source, type,
                       greatest(due_at, page.created_at,
                                (select paused_until from action where name = page.action)) as next_at
                from (select * from delivery where received_at >= $1 and (received_at, number) < ($2, $3)%s%s
                      order by received_at desc, number desc limit $4) page
                join event on event.id = event_id
                order by page.received_at desc, page.number desc
                """.formatted(query.conditions(), state), query.arguments())
                .map(found -> paging.page(found, Found::delivery, Found::position));
    }

    public Uni<Delivery> find(UUID id) {
        return search(new Filter(id, null, null, null), Paging.newest(1))
                .map(found -> found.items().stream()
                        .findFirst()
                        .orElseThrow(() -> Requests.notFound("delivery", id.toString())));
    }

    /** Makes the delivery due now, whatever its state, and bypasses loop detection for it. */
    public Uni<Void> retry(UUID id) {
        return database.execute("update delivery set forced = true, " + RESET_TO_PENDING + " where id = $1", id)
                .invoke(dispatcher::wake)
                .replaceWithVoid();
    }

    /** Drops the delivery. Returns false if it is not pending, held or failed. */
    public Uni<Boolean> drop(UUID id) {
        return database.execute(
                        "update delivery set " + DROP + " where id = $1 and state in ('pending', 'held', 'failed')", id)
                .map(rows -> rows.rowCount() > 0);
    }

    /**
     * Retries the action's failed deliveries, and the pending ones that are due more than one lease period from now. A
     * pending delivery that is due sooner is left alone, because it may be an attempt in progress.
     */
    public Uni<Integer> retryAll(String action) {
        return database.execute("update action set paused_until = 'epoch' where name = $1", action)
                .chain(() -> updateInChunks(
                        action,
                        RESET_TO_PENDING,
                        "(state = 'failed' or (state = 'pending' and due_at > now() + interval '%d seconds'))"
                                .formatted(DeliveryQueue.LEASE_DURATION.toSeconds())));
    }

    /** Sends the deliveries that the rate limit is holding, and resets the rate limit's count to zero. */
    public Uni<Integer> release(String action) {
        return updateInChunks(action, RESET_TO_PENDING, "state = 'held'").call(() -> resetRateLimitCount(action));
    }

    /** Drops the action's deliveries that are in the given states, which must be pending, held or failed. */
    public Uni<Integer> dropAll(String action, Set<DeliveryState> states) {
        String which = states.stream()
                .map(state -> "'" + Json.label(state) + "'")
                .collect(Collectors.joining(", ", "state in (", ")"));
        return updateInChunks(action, DROP, which)
                .call(() -> states.contains(DeliveryState.HELD) ? resetRateLimitCount(action) : Unis.done());
    }

    private Uni<?> resetRateLimitCount(String action) {
        return database.execute("update action set counted_since = now() where name = $1", action);
    }

    /**
     * Updates the matching deliveries in chunks. The number of chunks is fixed at the start, because a delivery that
     * fails again immediately would otherwise keep the loop running.
     */
    private Uni<Integer> updateInChunks(String action, String assignments, String condition) {
        return database.list(
                        row -> row.getLong(0),
                        "select count(*) from delivery where action = $1 and " + condition,
                        action)
                .chain(count -> Multi.createFrom()
                        .range(0, (int) (count.get(0) / CHUNK_SIZE) + 1)
                        .onItem()
                        .transformToUniAndConcatenate(chunk ->
                                database.execute(UPDATE_CHUNK.formatted(assignments, condition, CHUNK_SIZE), action))
                        .collect()
                        .with(Collectors.summingInt(RowSet::rowCount)))
                .invoke(dispatcher::wake);
    }

    private static Found read(Row row) {
        DeliveryState state = Json.parseEnum(DeliveryState.class, row.getString("state"));
        Instant receivedAt = row.getOffsetDateTime("received_at").toInstant();
        return new Found(
                new Delivery(
                        row.getUUID("id"),
                        row.getString("action"),
                        row.getUUID("event_id"),
                        row.getString("type"),
                        row.getString("source"),
                        state,
                        row.getString("detail"),
                        row.getInteger("attempts"),
                        receivedAt,
                        requireNonNull(time(row, "created_at")),
                        state == DeliveryState.PENDING ? time(row, "next_at") : null,
                        time(row, "finished_at"),
                        Json.parse(row.getString("attempts_made").getBytes(UTF_8))
                                .valueStream()
                                .map(Delivery.Attempt::read)
                                .toList()),
                new Paging.Position(receivedAt, row.getLong("number")));
    }

    private static @Nullable Instant time(Row row, String column) {
        Instant time = Database.instant(row, column);
        return time == null ? null : time.truncatedTo(ChronoUnit.MILLIS);
    }
}
