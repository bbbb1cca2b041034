package io.ssfhub.enforcement.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.fact.FactJson;
import io.ssfhub.core.fact.Observation;
import io.ssfhub.core.fact.Withdrawal;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;

/** Reads the changes to the state in PostgreSQL. One statement reads them all, so that they are of one moment. */
@Singleton
final class DatabaseChanges {
    private static final int PAGE_SIZE = 4000;

    /** What one row of the query says. */
    sealed interface Change {}

    record StoredFact(Fact fact) implements Change {}

    record StoredEventId(UUID id) implements Change {}

    record StoredObservation(Observation observation, boolean registered) implements Change {}

    record RemovedFact(UUID id) implements Change {}

    record RemovedObservation(UUID id) implements Change {}

    record StoredWithdrawal(Withdrawal withdrawal) implements Change {}

    /**
     * The moment of the query. All times are by the database's clock.
     *
     * @param consumedBefore the facts of all events that were acknowledged before this time are stored
     * @param hasBufferedEvents whether the intake topic may hold events that are not in the database yet
     * @param isComplete false after a failover or a restore, until the lost events are back and can be found
     */
    record Position(
            TransactionSnapshot snapshot,
            Instant now,
            Instant consumedBefore,
            boolean hasBufferedEvents,
            Instant revocationsDeletedBefore,
            String server,
            boolean isComplete)
            implements Change {}

    /** The upper bound tells the planner that few rows match, and ignores IDs restored from another cluster. */
    private static final String CHANGED =
            "((xid >= $1 and xid < pg_snapshot_xmax(pg_current_snapshot())::text::bigint) or xid = any($2))";

    private static final String STATE = """
            select 'position', null::uuid, null::bigint, json_build_array(pg_current_snapshot()::text,
                    (extract(epoch from now()) * 1000)::bigint, (extract(epoch from consumed_before) * 1000)::bigint,
                    intake_used_at > consumed_before, (extract(epoch from before) * 1000)::bigint,
                    current_server(), server = current_server(), snapshot)::text
                from consumer_progress, forgotten, recovery_checkpoint
            union all select 'withdrawal', null, null, json_build_array(source,
                    (extract(epoch from since) * 1e6)::bigint, (extract(epoch from until) * 1e6)::bigint)::text
                from withdrawal
            union all select 'fact', id, version, body from fact where %1$s
            union all select 'observation', id, null, json_build_array(issuer, session_id, user_ids, addresses,
                    started_at, authenticated_at, last_seen_at, registered)::text
                from observation where %1$s
            """;

    private static final String ALL_STATE = STATE.formatted("true");

    private static final String CHANGES = STATE.formatted(CHANGED) + """
            union all select 'event', id, null, null from event where %1$s
            union all select case when signal is null then 'removed observation' else 'removed fact' end, id, null, null
                from state_change
                where %1$s and not exists (select from fact where fact.id = state_change.id)
                    and not exists (select from observation where observation.id = state_change.id)
            """.formatted(CHANGED);

    /** Events from before the upgrade to this schema have no transaction ID. The newest of them may be unconsumed. */
    private static final String UNCONSUMED_EVENTS = """
            select 'event', id, null::bigint, null::text from event where xid >= $1 or xid = any($2)
            union all select 'event', event_id, null, null from outbox
            union all (select 'event', id, null, null from event
                where (select consumed_before = 'epoch' from consumer_progress)
                order by received_at desc limit 10000)""";

    private final Database database;

    DatabaseChanges(Database database) {
        this.database = database;
    }

    /** Returns the snapshot in which every visible event has been consumed. */
    Uni<TransactionSnapshot> consumedSnapshot() {
        return database.list(
                        row -> TransactionSnapshot.parse(row.getString(0)), "select snapshot from consumer_progress")
                .map(one -> one.get(0));
    }

    /** Reads all facts, observations and withdrawals. */
    Uni<Void> readAll(Function<List<Change>, Uni<Void>> handler) {
        return stream(ALL_STATE, Database.tuple(), handler);
    }

    /** Reads the IDs of the events that are not visible in the snapshot, or are not published yet. */
    Uni<Void> readEventsAfter(TransactionSnapshot consumed, Function<List<Change>, Uni<Void>> handler) {
        return stream(UNCONSUMED_EVENTS, consumed.arguments(), handler);
    }

    /** Reads what has changed since the snapshot. The handler runs on a worker thread. */
    Uni<Void> readSince(TransactionSnapshot snapshot, Function<List<Change>, Uni<Void>> handler) {
        return database.execute(
                        Database.PLAN_EACH_TIME + CHANGES + "limit " + PAGE_SIZE,
                        snapshot.firstUnseen(),
                        snapshot.inProgress().toArray(Long[]::new))
                .chain(rows -> rows.size() < PAGE_SIZE
                        ? handle(rows, handler)
                        : stream(CHANGES, snapshot.arguments(), handler));
    }

    Uni<Void> reportIntakeUse() {
        return database.execute("update consumer_progress set intake_used_at = now()")
                .replaceWithVoid();
    }

    private Uni<Void> stream(String sql, Tuple arguments, Function<List<Change>, Uni<Void>> handler) {
        return database.stream(sql, arguments, PAGE_SIZE, rows -> handle(rows, handler));
    }

    private static Uni<Void> handle(RowSet<Row> rows, Function<List<Change>, Uni<Void>> handler) {
        return Unis.onWorker(() ->
                        handler.apply(rows.stream().map(DatabaseChanges::read).toList()))
                .chain(rest -> rest);
    }

    private static Change read(Row row) {
        UUID id = row.getUUID(1);
        return switch (row.getString(0)) {
            case "fact" ->
                new StoredFact(FactJson.read(Json.parseObject(row.getString(3))).withVersion(row.getLong(2)));
            case "event" -> new StoredEventId(id);
            case "observation" -> readObservation(id, values(row));
            case "removed fact" -> new RemovedFact(id);
            case "removed observation" -> new RemovedObservation(id);
            case "withdrawal" -> readWithdrawal(values(row));
            default -> readPosition(values(row));
        };
    }

    private static JsonNode values(Row row) {
        return Json.parse(row.getString(3).getBytes(UTF_8));
    }

    private static Change readObservation(UUID id, JsonNode values) {
        return new StoredObservation(
                new Observation(
                        id,
                        values.get(0).asText().intern(),
                        values.get(1).textValue(),
                        Json.texts(values.get(2)),
                        Json.texts(values.get(3)).stream()
                                .map(Observation::parseAddress)
                                .toList(),
                        values.get(4).asLong(),
                        values.get(5).asLong(),
                        values.get(6).asLong()),
                values.get(7).asBoolean());
    }

    private static Change readWithdrawal(JsonNode values) {
        return new StoredWithdrawal(new Withdrawal(
                values.get(0).asText(),
                Instant.EPOCH.plus(values.get(1).asLong(), ChronoUnit.MICROS),
                Instant.EPOCH.plus(values.get(2).asLong(), ChronoUnit.MICROS)));
    }

    private static Change readPosition(JsonNode values) {
        TransactionSnapshot current = TransactionSnapshot.parse(values.get(0).asText());
        // A snapshot that was restored from another cluster can be ahead, and then hides the unconsumed events.
        boolean isRestored = TransactionSnapshot.parse(values.get(7).asText()).firstUnseen() > current.firstUnseen();
        return new Position(
                current,
                Instant.ofEpochMilli(values.get(1).asLong()),
                Instant.ofEpochMilli(values.get(2).asLong()),
                values.get(3).asBoolean(),
                Instant.ofEpochMilli(values.get(4).asLong()),
                values.get(5).asText(),
                values.get(6).asBoolean() && !isRestored);
    }
}
