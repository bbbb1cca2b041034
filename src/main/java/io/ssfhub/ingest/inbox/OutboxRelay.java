package io.ssfhub.ingest.inbox;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.kafka.Publisher;
import io.ssfhub.platform.kafka.Topic;
import io.ssfhub.platform.kafka.TopicManager;
import io.ssfhub.platform.trace.TraceStage;
import io.ssfhub.platform.trace.Traces;
import io.vertx.core.Vertx;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jboss.logging.Logger;

/**
 * Publishes committed events to Kafka, at least once.
 *
 * <p>Normally the events of each commit are published directly from memory. A sweeper publishes the events that are
 * still in the outbox after a few seconds, which happens after a crash, an outage or a full queue.
 */
@Singleton
public final class OutboxRelay {
    private static final Logger LOG = Logger.getLogger(OutboxRelay.class);
    private static final Batcher.Limits LIMITS = new Batcher.Limits(2 << 20, 16 << 20);
    private static final Batcher.Limits DELETION_LIMITS = new Batcher.Limits(10_000, 50_000);

    /**
     * Outbox rows are deleted in spaced batches. No caller waits for a deletion, and each deletion is a commit that
     * competes with the commits of new events.
     */
    private static final Duration DELAY_BETWEEN_DELETIONS = Duration.ofMillis(100);

    private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(1);
    private static final Duration SWEEP_TIMEOUT = Duration.ofSeconds(45);

    private static final String SELECT_OVERDUE = """
            with locked as (
                select * from outbox where created_at < now() - interval '3 seconds'
                order by number limit 1000 for update skip locked),
            weighed as (select *, sum(size) over (order by number) - size as size_before from locked)
            select body from weighed join event on event.id = event_id where size_before < $1
             order by weighed.number""";

    // Skips rows that a sweeper has locked, so that direct publishing never waits for a sweeper.
    private static final String DELETE_PUBLISHED = """
            delete from outbox where event_id in (
                select event_id from outbox where event_id = any($1) for update skip locked)""";

    private final Traces traces;
    private final Database database;
    private final Publisher publisher;
    private final UnpublishedEvents copies;
    private final String topic;
    private final Counter published;
    private final RecurringTask sweeper;
    private final AtomicLong backlog = new AtomicLong();
    private final Batcher<List<StoredEvent>, Boolean> directPublishes = new Batcher<>(LIMITS, this::publishCommits);
    private final Batcher<UUID[], Boolean> deletions = new Batcher<>(DELETION_LIMITS, this::deleteAndPause);

    OutboxRelay(
            Database database,
            Publisher publisher,
            UnpublishedEvents copies,
            TopicManager topics,
            MeterRegistry metrics,
            Vertx vertx,
            Traces traces) {
        this.traces = traces;
        this.database = database;
        this.publisher = publisher;
        this.copies = copies;
        this.topic = topics.name(Topic.EVENTS);
        this.published = metrics.counter("ssf.hub.published");
        this.sweeper = new RecurringTask(vertx, "Relay to Kafka", Backoff.LOCAL, this::sweep);
        metrics.gauge("ssf.hub.outbox.backlog", backlog);
    }

    void start(@Observes StartupEvent event) {
        sweeper.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        sweeper.stop();
    }

    /** Returns the number of stored events that Kafka has not acknowledged, as of the last sweep. */
    public long backlog() {
        return backlog.get();
    }

    /** Returns the numbers of the oldest and the newest event that Kafka has not acknowledged. */
    public Uni<Unpublished> unpublished() {
        return database.list(
                        row -> new Unpublished(row.getLong(0), row.getLong(1)),
                        "select coalesce(min(number), $1), coalesce(max(number), 0) from outbox",
                        Long.MAX_VALUE)
                .map(one -> one.get(0));
    }

    /** A range of event numbers. It is empty if {@code oldest} is greater than {@code newest}. */
    public record Unpublished(long oldest, long newest) {}

    void offer(List<StoredEvent> committed) {
        if (!committed.isEmpty()) {
            long size = committed.stream().mapToLong(StoredEvent::size).sum();
            copies.add(committed, size);
            directPublishes
                    .submit(committed, size)
                    .subscribe()
                    .with(done -> copies.remove(committed), OutboxRelay::leaveToSweeper);
        }
    }

    private Uni<List<Boolean>> publishCommits(List<List<StoredEvent>> commits) {
        List<StoredEvent> events = commits.stream().flatMap(List::stream).toList();
        return publish(events)
                .invoke(() -> deletions
                        .submit(ids(events), events.size())
                        .subscribe()
                        .with(deleted -> {}, OutboxRelay::leaveToSweeper))
                .replaceWith(Collections.nCopies(commits.size(), true));
    }

    private Uni<List<Boolean>> deleteAndPause(List<UUID[]> batches) {
        return database.execute(DELETE_PUBLISHED, (Object)
                        batches.stream().flatMap(Stream::of).toArray(UUID[]::new))
                .onItem()
                .delayIt()
                .by(DELAY_BETWEEN_DELETIONS)
                .replaceWith(Collections.nCopies(batches.size(), true));
    }

    private static void leaveToSweeper(Throwable failure) {
        LOG.debug("Left to the sweeper", failure);
    }

    private Uni<Duration> sweep() {
        return database.list(row -> row.getLong(0), "select count(*) from outbox")
                .chain(count -> {
                    backlog.set(count.get(0));
                    return count.get(0) == 0
                            ? Unis.now(SWEEP_INTERVAL)
                            : database.transaction(SWEEP_TIMEOUT, this::publishOverdue);
                });
    }

    private Uni<Duration> publishOverdue(SqlClient transaction) {
        return transaction
                .preparedQuery(SELECT_OVERDUE)
                .execute(Database.tuple(LIMITS.batch()))
                .map(rows -> rows.stream()
                        .map(row -> StoredEvent.read(row.getString(0)))
                        .toList())
                .call(this::publish)
                .call(events ->
                        transaction.preparedQuery(DELETE_PUBLISHED).execute(Database.tuple((Object) ids(events))))
                .map(events -> events.isEmpty() ? SWEEP_INTERVAL : Duration.ZERO);
    }

    private Uni<Void> publish(List<StoredEvent> events) {
        return traces.during(
                        TraceStage.PUBLISH,
                        events.stream().map(StoredEvent::event).toList(),
                        publisher.publish(events.stream().map(this::record).toList()))
                .invoke(() -> published.increment(events.size()));
    }

    private ProducerRecord<byte[], byte[]> record(StoredEvent stored) {
        return stored.record(topic, traces.traceparent(TraceStage.PUBLISH, stored.event()));
    }

    private static UUID[] ids(List<StoredEvent> events) {
        return events.stream().map(stored -> stored.event().id()).toArray(UUID[]::new);
    }
}
