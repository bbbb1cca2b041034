package io.ssfhub.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Uni;
import io.ssfhub.async.Unis;
import io.ssfhub.database.Database;
import io.ssfhub.event.Json;
import io.ssfhub.kafka.Publisher;
import io.ssfhub.kafka.Topics;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Merges facts into PostgreSQL, and publishes what it then holds. A batch that comes again changes nothing and
 * publishes the same, which mends a crash between the two steps.
 */
@Singleton
public final class FactStore {
    private static final int PAGE = 5000;
    private static final String NEWER =
            "(excluded.at, excluded.severity, excluded.event_id) > (fact.at, fact.severity, fact.event_id)";

    // The clock in the version keeps it rising even after the database is restored from a backup.
    private static final String MERGE = """
            insert into fact (id, at, severity, event_id, body, version)
            select *, (extract(epoch from clock_timestamp()) * 1e6)::bigint
            from unnest($1::uuid[], $2::timestamptz[], $3::int[], $4::uuid[], $5::text[]) order by 1
            on conflict (id) do update
                set at = excluded.at, severity = excluded.severity, event_id = excluded.event_id, body = excluded.body,
                    version = greatest(fact.version + 1, excluded.version)
                where
            """ + NEWER + " returning id, version";

    private final Database database;
    private final Publisher publisher;
    private final Topics topics;

    FactStore(Database database, Publisher publisher, Topics topics) {
        this.database = database;
        this.publisher = publisher;
        this.topics = topics;
    }

    public Uni<Void> merge(List<Fact> facts) {
        Map<UUID, Fact> latest =
                facts.stream().collect(Collectors.toMap(Fact::id, fact -> fact, BinaryOperator.maxBy(Fact.PRECEDENCE)));
        List<Fact> rows = List.copyOf(latest.values());
        return database.list(
                        row -> requireNonNull(latest.get(row.getUUID(0))).withVersion(row.getLong(1)),
                        MERGE,
                        rows.stream().map(Fact::id).toArray(UUID[]::new),
                        rows.stream().map(fact -> Database.timestamp(fact.at())).toArray(OffsetDateTime[]::new),
                        rows.stream().map(Fact::severity).toArray(Integer[]::new),
                        rows.stream().map(Fact::eventId).toArray(UUID[]::new),
                        rows.stream()
                                .map(fact -> Json.write(FactJson.write(fact).without("version")))
                                .toArray(String[]::new))
                .chain(changed -> {
                    Map<UUID, Long> published = new HashMap<>();
                    latest.keySet().forEach(id -> published.put(id, 0L));
                    return publishUntilCurrent(changed, published);
                });
    }

    /**
     * Compaction keeps a key's last record, not its highest version. So whoever has published looks again, and if the
     * fact has moved on meanwhile, publishes that too: the last record is then always the current one.
     */
    private Uni<Void> publishUntilCurrent(List<Fact> facts, Map<UUID, Long> published) {
        facts.forEach(fact -> published.put(fact.id(), fact.version()));
        List<UUID> ids = List.copyOf(published.keySet());
        return publisher
                .publish(facts.stream().map(this::record).toList())
                .chain(() -> database.list(
                        FactStore::fact,
                        """
                                select body, fact.version from fact join unnest($1::uuid[],
                                 $2::bigint[]) sent (id, version)
                                on fact.id = sent.id and fact.version <> sent.version""",
                        ids.toArray(UUID[]::new),
                        ids.stream().map(published::get).toArray(Long[]::new)))
                .chain(newer -> newer.isEmpty() ? Unis.done() : publishUntilCurrent(newer, new HashMap<>()));
    }

    private ProducerRecord<byte[], byte[]> record(Fact fact) {
        return new ProducerRecord<>(
                topics.name(fact.signal().topic()),
                fact.id().toString().getBytes(UTF_8),
                Json.bytes(FactJson.write(fact)));
    }

    /**
     * Hands over every fact whose version is above this one, a page at a time. It blocks.
     *
     * @return a version above which lies whatever was committed too late to be seen
     */
    public long forEachAbove(long version, Consumer<Fact> consumer) {
        long horizon = database.list(
                        row -> row.getLong(0),
                        "select (extract(epoch from now() - interval '30 seconds') * 1e6)::bigint")
                .await()
                .indefinitely()
                .get(0);
        long afterVersion = version;
        UUID afterId = new UUID(-1, -1);
        List<Fact> page;
        do {
            page = database.list(
                            FactStore::fact,
                            "select body, version from fact where (version, id) > ($1, $2) order by version, id limit "
                                    + PAGE,
                            afterVersion,
                            afterId)
                    .await()
                    .indefinitely();
            for (Fact fact : page) {
                consumer.accept(fact);
                afterVersion = fact.version();
                afterId = fact.id();
            }
        } while (page.size() == PAGE);
        return horizon;
    }

    private static Fact fact(Row row) {
        return FactJson.read(row.getString(0).getBytes(UTF_8)).withVersion(row.getLong(1));
    }
}
