package io.ssfhub.enforcement.recovery;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.recovery.RecoveryCheckpoint.State;
import io.ssfhub.enforcement.state.DatabaseFollower;
import io.ssfhub.enforcement.undo.Withdrawals;
import io.ssfhub.ingest.inbox.IntakeTopicBuffer;
import io.ssfhub.ingest.inbox.RecoveredEvents;
import io.ssfhub.ingest.inbox.StoredEvent;
import io.ssfhub.ingest.inbox.UnpublishedEvents;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.StartupOrder;
import io.ssfhub.platform.kafka.Offsets;
import io.ssfhub.platform.kafka.Topic;
import io.ssfhub.platform.kafka.TopicManager;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jboss.logging.Logger;

/**
 * Notices when the database may have lost commits, and then recovers everything since its checkpoint. At other times it
 * advances the checkpoint to the consumers' offsets. Every replica does both.
 *
 * <p>A restart of PostgreSQL looks the same as a restore, so it also causes a recovery. That reads only the records of
 * the last few seconds.
 */
@Singleton
final class AutomaticRecovery {
    private static final Logger LOG = Logger.getLogger(AutomaticRecovery.class);
    private static final Duration INTERVAL = Duration.ofSeconds(2);

    /** Allows for a difference between the clocks of the database and the replicas. */
    private static final Duration CLOCK_MARGIN = Duration.ofMinutes(1);

    /** Kafka's default for {@code delete.retention.ms}. */
    private static final Duration DEFAULT_TOMBSTONE_RETENTION = Duration.ofDays(1);

    private final RecoveryCheckpoint checkpoint;
    private final EventRecovery recovery;
    private final RecoveredEvents events;
    private final UnpublishedEvents unpublished;
    private final DatabaseFollower follower;
    private final Withdrawals withdrawals;
    private final TopicManager topics;
    private final Offsets offsets;
    private final RecurringTask task;

    AutomaticRecovery(
            RecoveryCheckpoint checkpoint,
            EventRecovery recovery,
            RecoveredEvents events,
            UnpublishedEvents unpublished,
            DatabaseFollower follower,
            Withdrawals withdrawals,
            TopicManager topics,
            Offsets offsets,
            Vertx vertx) {
        this.checkpoint = checkpoint;
        this.recovery = recovery;
        this.events = events;
        this.unpublished = unpublished;
        this.follower = follower;
        this.withdrawals = withdrawals;
        this.topics = topics;
        this.offsets = offsets;
        this.task = new RecurringTask(
                vertx,
                "Comparing the database with Kafka",
                new Backoff(Backoff.LOCAL.initialDelay(), INTERVAL),
                () -> readAndStoreUnpublished()
                        .chain(state -> topics.topicsExist() ? step(state) : Unis.now(INTERVAL)));
    }

    /** Runs before the state is loaded, so that the replica does not become ready without the lost events. */
    void recoverBeforeLoading(@Observes @Priority(StartupOrder.STATE - 1) StartupEvent event) {
        State state = checkpoint.read().await().indefinitely();
        if (state.isVerified()) {
            if (state.offsets() == null) {
                warnIfOnlyKafkaHasEvents();
            }
            return;
        }
        try {
            Unis.onWorker(() -> verify(state))
                    .onFailure(UnavailableException.class)
                    .retry()
                    .atMost(2)
                    .await()
                    .indefinitely();
        } catch (UnavailableException e) {
            LOG.warnf(
                    "The database cannot be compared with Kafka yet (%s). If it has lost events in a failover or a"
                            + " restore, they have no effect until then.",
                    Text.rootCauseMessage(e));
        }
    }

    void start(@Observes StartupEvent event) {
        task.wake();
    }

    void stop(@Observes @Priority(1) ShutdownEvent event) {
        task.stop();
    }

    /** A new database does not know what was withdrawn or erased, so the operator decides whether to fill it. */
    private void warnIfOnlyKafkaHasEvents() {
        String topic = topics.name(Topic.EVENTS);
        try {
            if (!TopicOffsets.NONE.hasReached(recovery.endOffsets().ofTopic(topic))
                    && !checkpoint.hasEvents().await().indefinitely()) {
                LOG.warnf("The database has no events, but %s has; 'ssf-hub recover' stores and applies them", topic);
            }
        } catch (UnavailableException e) {
            LOG.debug("Kafka is down, or has only just created the topic", e);
        }
    }

    /** Kafka may lack the events that this replica has not published, so they are recovered from its memory. */
    private Uni<State> readAndStoreUnpublished() {
        double consumerLag = follower.consumerLagSeconds();
        long startedNanos = System.nanoTime();
        return checkpoint.read().call(state -> {
            if (!state.isVerified() || state.needsRecheck()) {
                return recovery.storeMissing(unpublished.all());
            }
            if (!Double.isNaN(consumerLag)) {
                // A sweeper has published the events that the consumers have passed.
                unpublished.removeOlderThan(
                        Duration.ofSeconds((long) consumerLag + 1).plusNanos(System.nanoTime() - startedNanos));
            }
            return Unis.done();
        });
    }

    private Uni<Duration> step(State state) {
        if (!state.isVerified()) {
            return Unis.onWorker(() -> verify(state))
                    .invoke(withdrawals::completeRestored)
                    .replaceWith(INTERVAL);
        }
        // A replica publishes from memory, so an event whose commit was lost can reach Kafka after the first pass.
        return consumedOffsets()
                .call(() -> state.needsRecheck()
                        ? Unis.onWorker(() -> recover(state, present -> Unis.done()))
                                .invoke(withdrawals::completeRestored)
                        : Unis.done())
                .call(consumed -> checkpoint.advance(state, consumed))
                .replaceWith(INTERVAL);
    }

    /** The database may have an event but have lost its facts or deliveries, so such events are published again. */
    private EventRecovery.Result verify(State state) {
        EventRecovery.Result result = recover(state, events::publishAgain);
        result.warnings().forEach(LOG::warn);
        checkpoint.markVerified(state).await().indefinitely();
        return result;
    }

    private EventRecovery.Result recover(State state, Function<List<StoredEvent>, Uni<Void>> onPresent) {
        TopicOffsets ends = recovery.endOffsets();
        TopicOffsets stored = state.offsets();
        TopicOffsets from =
                stored == null ? recovery.offsetsAt(state.writtenAt().minus(CLOCK_MARGIN), ends) : stored.within(ends);
        EventRecovery.Result result =
                recovery.recover(new EventRecovery.Range(from, from, ends, Long.MAX_VALUE), onPresent);
        if (result.events() + result.withdrawals() > 0) {
            LOG.warnf(
                    "The database was behind Kafka. Recovered events: %d. Recovered withdrawals: %d. Other changes"
                            + " since about %s, such as to sources and API tokens, may be lost.",
                    result.events(), result.withdrawals(), state.writtenAt());
            if (state.age().compareTo(DEFAULT_TOMBSTONE_RETENTION) > 0) {
                LOG.warnf(
                        "Withdrawals and erasures that are older than delete.retention.ms of %s were not recovered."
                                + " Repeat any that you made since %s.",
                        topics.name(Topic.INTAKE), state.writtenAt());
            }
        }
        return result;
    }

    private Uni<TopicOffsets> consumedOffsets() {
        return Uni.combine()
                .all()
                .unis(
                        committed("revocation"),
                        committed("risk"),
                        committed("action"),
                        topics.hasIntake() ? committed(IntakeTopicBuffer.CONSUMER) : Unis.now(TopicOffsets.NONE))
                .with((revocation, risk, action, intake) ->
                        revocation.min(risk).min(action).with(intake));
    }

    private Uni<TopicOffsets> committed(String consumer) {
        return offsets.committed(consumer).map(TopicOffsets::new);
    }
}
