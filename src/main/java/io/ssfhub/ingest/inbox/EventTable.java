package io.ssfhub.ingest.inbox;

import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.SqlErrors;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/**
 * Writes events to PostgreSQL, ignoring duplicates. The same statement adds the new events to the outbox, so every
 * acknowledged event is certain to be published to Kafka.
 */
@Singleton
final class EventTable {
    /** Returned instead of a SET's count of new events when PostgreSQL rejects the SET's data permanently. */
    static final int UNSTORABLE = -1;

    private static final Logger LOG = Logger.getLogger(EventTable.class);

    // Events are numbered in order of arrival but inserted in order of id, so that two replicas that insert the same
    // events cannot deadlock.
    private static final String INSERT = """
            with arrived as materialized (
                select *, nextval('event_number') as number
                from unnest($1::uuid[], $2::text[], $3::text[], $4::timestamptz[], $5::text[], $6::bytea[])
                    as sent (id, source, type, received_at, terms, body)),
            stored as (
                insert into event (id, number, source, type, received_at, terms, body)
                select id, number, source, type, received_at, terms::bigint[], convert_from(body, 'UTF8')
                from arrived order by id
                on conflict (id) do nothing returning id, number, octet_length(body) as size)
            insert into outbox (event_id, number, size) select id, number, size from stored returning event_id""";

    private final Database database;
    private final OutboxRelay relay;
    private final DurableEventListener listener;
    private final EventCounters counters;
    private final MeterRegistry metrics;

    EventTable(
            Database database,
            OutboxRelay relay,
            EventCounters counters,
            MeterRegistry metrics,
            DurableEventListener listener) {
        this.listener = listener;
        this.database = database;
        this.relay = relay;
        this.counters = counters;
        this.metrics = metrics;
    }

    /**
     * Stores the events of several SETs and returns, for each SET, how many of its events were new. If PostgreSQL
     * rejects the data, the batch is split in half repeatedly until the offending SET is isolated.
     */
    Uni<List<Integer>> commit(List<List<StoredEvent>> eventsPerMessage) {
        return insert(eventsPerMessage).onFailure(SqlErrors::isBadData).recoverWithUni(failure -> {
            int half = eventsPerMessage.size() / 2;
            if (half == 0) {
                LOG.debug("PostgreSQL rejects an event", failure);
                return Unis.now(List.of(UNSTORABLE));
            }
            return commit(eventsPerMessage.subList(0, half))
                    .chain(first -> commit(eventsPerMessage.subList(half, eventsPerMessage.size()))
                            .map(second -> Stream.concat(first.stream(), second.stream())
                                    .toList()));
        });
    }

    private Uni<List<Integer>> insert(List<List<StoredEvent>> eventsPerMessage) {
        Map<UUID, StoredEvent> distinct = new LinkedHashMap<>();
        eventsPerMessage.forEach(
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
                        rows.stream().map(StoredEvent::terms).toArray(String[]::new),
                        rows.stream().map(row -> Buffer.buffer(row.body())).toArray(Buffer[]::new))
                .map(inserted -> {
                    Set<UUID> newIds =
                            inserted.stream().map(row -> row.getUUID(0)).collect(Collectors.toCollection(HashSet::new));
                    counters.countAccepted(newIds.size());
                    List<StoredEvent> stored = rows.stream()
                            .filter(row -> newIds.contains(row.event().id()))
                            .toList();
                    stored.forEach(row -> listener.onStored(row.event()));
                    relay.offer(stored);
                    return countNew(eventsPerMessage, newIds);
                });
    }

    /**
     * Counts the new events of each SET and updates the metrics. If an event occurs twice in one commit, only the first
     * occurrence counts as new.
     */
    private List<Integer> countNew(List<List<StoredEvent>> eventsPerMessage, Set<UUID> newIds) {
        List<Integer> counts = new ArrayList<>(eventsPerMessage.size());
        Map<String, int[]> bySource = new HashMap<>();
        for (List<StoredEvent> events : eventsPerMessage) {
            int stored = 0;
            for (StoredEvent row : events) {
                stored += newIds.remove(row.event().id()) ? 1 : 0;
            }
            counts.add(stored);
            int[] sums = bySource.computeIfAbsent(events.get(0).event().source(), source -> new int[2]);
            sums[0] += stored;
            sums[1] += events.size() - stored;
        }
        bySource.forEach((source, sums) -> {
            metrics.counter("ssf.hub.events", "source", source, "outcome", "stored")
                    .increment(sums[0]);
            metrics.counter("ssf.hub.events", "source", source, "outcome", "duplicate")
                    .increment(sums[1]);
        });
        return counts;
    }
}
