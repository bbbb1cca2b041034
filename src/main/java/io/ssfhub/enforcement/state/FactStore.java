package io.ssfhub.enforcement.state;

import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import jakarta.ws.rs.DELETE;
import java.time.OffsetDateTime;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;

/** Writes facts to PostgreSQL, and then publishes them. Repeating a write changes nothing, and publishes again. */
@Singleton
public final class FactStore {
    // The version follows the clock, so that it keeps rising after the database is restored from a backup.
    private static final String MERGE = """
            insert into fact (id, at, severity, event_id, body, version)
            select *, (extract(epoch from clock_timestamp()) * 1e6)::bigint
            from unnest($1::uuid[], $2::timestamptz[], $3::int[], $4::uuid[], $5::text[]) order by 1
            on conflict (id) do update
            set at = excluded.at, severity = excluded.severity, event_id = excluded.event_id, body = excluded.body,
                version = greatest(fact.version + 1, excluded.version), xid = excluded.xid
            where (excluded.at, excluded.severity, excluded.event_id) > (fact.at, fact.severity, fact.event_id)
            returning id, version""";

    private static final String DELETE = """
            with deleted as (
                delete from fact where id in (
                    select id from fact join unnest($1::uuid[], $2::bigint[]) wanted (id, version) using (id, version)
                    order by id for update of fact)
                returning id, signal)
            insert into state_change (id, signal, published) select id, signal, false from deleted
            on conflict (id) do update set published = false, changed_at = now(), xid = excluded.xid
            returning id""";

    private final Database database;
    private final FactPublisher publisher;

    FactStore(Database database, FactPublisher publisher) {
        this.database = database;
        this.publisher = publisher;
    }

    /** Stores each fact unless the stored one takes precedence, and publishes the result. */
    public Uni<Void> merge(List<Fact> facts) {
        if (facts.isEmpty()) {
            return Unis.done();
        }
        Map<UUID, Fact> latest = latestById(facts);
        return database.list(
                        row -> requireNonNull(latest.get(row.getUUID(0))).withVersion(row.getLong(1)),
                        MERGE,
                        columns(latest.values()))
                .chain(changed -> publisher.publish(changed, latest.values()));
    }

    /** Stores facts in the caller's transaction, and returns how many rows changed. It publishes nothing. */
    public Uni<Integer> merge(SqlClient transaction, List<Fact> facts) {
        return transaction
                .preparedQuery(MERGE)
                .execute(Database.tuple(columns(latestById(facts).values())))
                .map(RowSet::size);
    }

    /**
     * Deletes stored facts in the caller's transaction, except those that have a newer version. Every replica then
     * removes them, and {@link FactPublisher} publishes the change.
     *
     * @return the IDs of the deleted facts
     */
    public Uni<Set<UUID>> delete(SqlClient transaction, Collection<Fact> facts) {
        return transaction
                .preparedQuery(DELETE)
                .execute(Database.tuple(
                        facts.stream().map(Fact::id).toArray(UUID[]::new),
                        facts.stream().map(Fact::version).toArray(Long[]::new)))
                .map(rows -> rows.stream().map(row -> row.getUUID(0)).collect(Collectors.toSet()));
    }

    public Uni<List<Fact>> findAll(Collection<UUID> ids) {
        return database.list(
                FactRows::read, Database.PLAN_EACH_TIME + "select body, version from fact where id = any($1)", (Object)
                        ids.toArray(UUID[]::new));
    }

    private static Map<UUID, Fact> latestById(List<Fact> facts) {
        return facts.stream().collect(Collectors.toMap(Fact::id, fact -> fact, BinaryOperator.maxBy(Fact.PRECEDENCE)));
    }

    private static Object[] columns(Collection<Fact> rows) {
        return new Object[] {
            rows.stream().map(Fact::id).toArray(UUID[]::new),
            rows.stream().map(fact -> Database.timestamp(fact.at())).toArray(OffsetDateTime[]::new),
            rows.stream().map(Fact::severity).toArray(Integer[]::new),
            rows.stream().map(Fact::eventId).toArray(UUID[]::new),
            rows.stream().map(FactRows::body).toArray(String[]::new)
        };
    }

    /** Returns the stored facts with the highest risk levels. They may have expired or been lowered since. */
    public Uni<List<Fact>> highestRisks(int limit) {
        return database.list(
                FactRows::read,
                "select body, version from fact where signal like '%risk' and severity > 0"
                        + " order by severity desc, at desc limit $1",
                limit);
    }
}
