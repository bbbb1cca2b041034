package io.ssfhub.enforcement.freshness;

import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.decision.ReplicaLag;
import io.ssfhub.enforcement.state.DatabaseFollower;
import io.ssfhub.enforcement.state.KafkaFollower;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.kafka.Offsets;
import io.ssfhub.platform.kafka.TopicManager;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.TopicPartition;

/**
 * Measures how far this replica's decisions may be behind. The lag is the time since the replica last proved that it
 * had applied every acknowledged event. A read of the database's changes is such a proof. When the database does not
 * answer, so is reaching the end of the events topic and the intake topic. An outage of one of the two therefore adds
 * no lag.
 */
@Singleton
public final class ReplicaLagMonitor {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(200);
    private static final Duration KAFKA_TIMEOUT = Duration.ofSeconds(3);

    /** Kafka is asked for a proof only when the database has given none for this long. */
    private static final double DATABASE_OVERDUE_SECONDS = 1;

    private final TopicManager topics;
    private final Offsets offsets;
    private final DatabaseFollower database;
    private final KafkaFollower kafka;
    private final RecurringTask task;
    private final CountDownLatch ready = new CountDownLatch(1);
    private volatile OptionalLong provedByKafkaNanos = OptionalLong.empty();

    ReplicaLagMonitor(
            TopicManager topics,
            Offsets offsets,
            DatabaseFollower database,
            KafkaFollower kafka,
            Vertx vertx,
            MeterRegistry metrics) {
        this.topics = topics;
        this.offsets = offsets;
        this.database = database;
        this.kafka = kafka;
        this.task =
                new RecurringTask(vertx, "Measuring staleness", new Backoff(POLL_INTERVAL, POLL_INTERVAL), this::step);
        metrics.gauge(
                "ssf.hub.staleness.seconds", this, monitor -> monitor.lag().seconds());
    }

    void start(@Observes StartupEvent event) {
        task.wake();
    }

    void stop(@Observes @Priority(1) ShutdownEvent event) {
        task.stop();
    }

    public ReplicaLag lag() {
        OptionalLong proved = provedByKafkaNanos;
        double byKafka = proved.isPresent() ? (System.nanoTime() - proved.getAsLong()) / 1e9 : Double.POSITIVE_INFINITY;
        return new ReplicaLag(Math.min(database.secondsSinceRead(), byKafka));
    }

    /** Whether the replica has applied everything that was acknowledged before it started. This never becomes false. */
    public boolean isReady() {
        return ready.getCount() == 0;
    }

    public boolean awaitReady(Duration limit) throws InterruptedException {
        return ready.await(limit.toMillis(), TimeUnit.MILLISECONDS);
    }

    private Uni<Duration> step() {
        if (!database.isLoaded()) {
            return Unis.now(POLL_INTERVAL.dividedBy(4));
        }
        if (!isReady()) {
            return becomeReady().replaceWith(POLL_INTERVAL);
        }
        return database.secondsSinceRead() > DATABASE_OVERDUE_SECONDS && hasNoGap()
                ? proveByKafka().replaceWith(POLL_INTERVAL)
                : Unis.now(POLL_INTERVAL);
    }

    /**
     * Without Kafka, the database is enough, unless it says that events are waiting on the intake topic. If the
     * database may have lost events, the lag is then unknown until Kafka returns.
     */
    private Uni<Void> becomeReady() {
        return reachEndOfTopics()
                .onFailure()
                .recoverWithItem(false)
                .call(database::catchUp)
                .invoke(reached -> {
                    if (reached ? database.hasAllEvents() : !database.hasBufferedEvents()) {
                        ready.countDown();
                    }
                })
                .replaceWithVoid();
    }

    /** Whether the database has supplied the events from before the position at which the follower of Kafka began. */
    private boolean hasNoGap() {
        KafkaFollower.Progress progress = kafka.progress();
        return progress != null && database.secondsSinceRead() < (System.nanoTime() - progress.startedNanos()) / 1e9;
    }

    private Uni<Boolean> proveByKafka() {
        long askedNanos = System.nanoTime();
        return reachEndOfTopics()
                .invoke(reached -> provedByKafkaNanos = reached ? OptionalLong.of(askedNanos) : provedByKafkaNanos);
    }

    private Uni<Boolean> reachEndOfTopics() {
        if (!topics.topicsExist()) {
            return Unis.now(false);
        }
        return offsets.endOffsets(kafka.followedTopics())
                .ifNoItem()
                .after(KAFKA_TIMEOUT)
                .failWith(() -> new UnavailableException("Kafka is not available"))
                .chain(ends -> Unis.pollUntil(POLL_INTERVAL.dividedBy(4), () -> Unis.now(hasReached(ends)))
                        .ifNoItem()
                        .after(KAFKA_TIMEOUT.multipliedBy(4))
                        .failWith(() -> new UnavailableException("this replica is behind on the events topic")))
                .replaceWith(true);
    }

    private boolean hasReached(Map<TopicPartition, Long> ends) {
        KafkaFollower.Progress progress = kafka.progress();
        return progress != null && Offsets.hasReached(progress.positions(), ends);
    }
}
