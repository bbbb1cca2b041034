package io.ssfhub.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.ssfhub.async.Batcher;
import io.ssfhub.async.Unis;
import io.ssfhub.database.Database;
import io.ssfhub.event.MalformedException;
import io.ssfhub.event.SecurityEvent;
import io.ssfhub.set.ErrorCode;
import io.ssfhub.set.Refusal;
import jakarta.inject.Singleton;
import java.time.OffsetDateTime;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * Stores events durably, each once. Concurrent callers share a commit. The same statement notes the new events in the
 * outbox, so none can be acknowledged without being bound for Kafka.
 */
@Singleton
public final class Inbox {
    private static final Batcher.Limits LIMITS = new Batcher.Limits(2 << 20, 32 << 20);

    // Numbered in order of arrival, inserted in order of id: two replicas with the same events then cannot deadlock.
    private static final String INSERT = """
            with arrived as materialized (
                select *, nextval('event_number') as number
                from unnest($1::uuid[], $2::text[], $3::text[], $4::timestamptz[], $5::text[], $6::text[])
                    as sent (id, source, type, received_at, terms, body)),
            stored as (
                insert into event (id, number, source, type, received_at, terms, body)
                select id, number, source, type, received_at, terms::bigint[], body from arrived order by id
                on conflict (id) do nothing
                returning id, number, octet_length(body) as size)
            insert into outbox (event_id, number, size) select id, number, size from stored returning event_id""";

    private final Database database;
    private final Relay relay;
    private final MeterRegistry metrics;
    private final Batcher<List<StoredEvent>, Integer> commits = new Batcher<>(LIMITS, this::commit);

    Inbox(Database database, Relay relay, MeterRegistry metrics) {
        this.database = database;
        this.relay = relay;
        this.metrics = metrics;
    }

    /** Succeeds once one token's events are committed, all or none, and gives how many of them were new. */
    public Uni<Integer> store(List<SecurityEvent> events) {
        List<StoredEvent> rows;
        try {
            rows = events.stream().map(StoredEvent::of).toList();
        } catch (MalformedException e) {
            return Unis.failed(Refusal.of(
                    ErrorCode.INVALID_REQUEST,
                    "events",
                    "numbers and names that consumers can read",
                    "some out of range"));
        }
        String source = events.get(0).source();
        return commits.submit(rows, rows.stream().mapToLong(StoredEvent::size).sum())
                .invoke(fresh -> {
                    metrics.counter("ssf.hub.events", "source", source, "outcome", "stored")
                            .increment(fresh);
                    metrics.counter("ssf.hub.events", "source", source, "outcome", "duplicate")
                            .increment(rows.size() - fresh);
                });
    }

    private Uni<List<Integer>> commit(List<List<StoredEvent>> tokens) {
        Map<UUID, StoredEvent> distinct = new LinkedHashMap<>();
        tokens.forEach(
                rows -> rows.forEach(row -> distinct.putIfAbsent(row.event().id(), row)));
        List<StoredEvent> rows = List.copyOf(distinct.values());
        return database.execute(
                        INSERT,
                        rows.stream().map(row -> row.event().id()).toArray(UUID[]::new),
                        rows.stream().map(row -> row.event().source()).toArray(String[]::new),
                        rows.stream().map(row -> row.event().type()).toArray(String[]::new),
                        rows.stream()
                                .map(row -> Database.timestamp(row.event().receivedAt()))
                                .toArray(OffsetDateTime[]::new),
                        rows.stream().map(row -> SearchTerms.of(row.event())).toArray(String[]::new),
                        rows.stream().map(row -> new String(row.body(), UTF_8)).toArray(String[]::new))
                .map(inserted -> {
                    Set<UUID> fresh =
                            inserted.stream().map(row -> row.getUUID(0)).collect(Collectors.toCollection(HashSet::new));
                    relay.offer(rows.stream()
                            .filter(row -> fresh.contains(row.event().id()))
                            .toList());
                    // Of the same event twice in one commit, the first is the new one.
                    return tokens.stream()
                            .map(token -> (int) token.stream()
                                    .filter(row -> fresh.remove(row.event().id()))
                                    .count())
                            .toList();
                });
    }
}
