package io.ssfhub.enforcement.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.fact.Lifetimes;
import io.ssfhub.core.fact.Withdrawal;
import io.ssfhub.enforcement.state.DatabaseChanges.Change;
import io.ssfhub.enforcement.state.DatabaseChanges.Position;
import io.ssfhub.ingest.inbox.EventSearch;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.StartupOrder;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this replica's memory equal to PostgreSQL. It loads the state once, and then reads the changes five times a
 * second. The changes include new events, so a replica stays current without Kafka and without the consumers.
 *
 * <p>Each replica removes expired facts and observations by its own clock.
 */
@Singleton
public final class DatabaseFollower {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(200);
    private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(10);
    private static final int EVENTS_PER_QUERY = 100;

    /** The pending facts up to this sequence number are of events that were acknowledged before this database time. */
    private record Checkpoint(long sequence, Instant time) {}

    /**
     * The last successful read, and when it began.
     *
     * @param hasAllEvents whether this read or an earlier one was of a complete database. Memory keeps what a later
     *     failover loses.
     */
    private record Read(Position position, long startedNanos, boolean hasAllEvents) {}

    private final DatabaseChanges changes;
    private final EventSearch events;
    private final ReplicaState state;
    private final Lifetimes lifetimes;
    private final boolean observesSessions;
    private final Clock clock;
    private final RecurringTask task;
    private final Uni<Boolean> freshRead = Batcher.sharedFreshRead(this::read);
    private volatile @Nullable Read last;

    // These are used by one read at a time.
    private final Deque<Checkpoint> checkpoints = new ArrayDeque<>();
    private boolean mustReapplyEvents;
    private Instant sweptAt = Instant.EPOCH;

    DatabaseFollower(
            DatabaseChanges changes,
            EventSearch events,
            ReplicaState state,
            Lifetimes lifetimes,
            HubConfig config,
            Clock clock,
            Vertx vertx) {
        this.changes = changes;
        this.events = events;
        this.state = state;
        this.lifetimes = lifetimes;
        this.observesSessions = config.check().observeSessions();
        this.clock = clock;
        this.task = new RecurringTask(
                vertx,
                "Reading the state from the database",
                new Backoff(POLL_INTERVAL, POLL_INTERVAL.multipliedBy(2)),
                () -> freshRead.replaceWith(POLL_INTERVAL));
    }

    void start(@Observes @Priority(StartupOrder.STATE) StartupEvent event) {
        task.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        task.stop();
    }

    public boolean isLoaded() {
        return last != null;
    }

    /** Completes when memory holds everything that was committed before the subscription. Fails in bounded time. */
    public Uni<Void> catchUp() {
        return freshRead
                .replaceWithVoid()
                .ifNoItem()
                .after(CATCH_UP_TIMEOUT)
                .failWith(() -> new UnavailableException("this replica is behind the database"));
    }

    /** Returns false while this replica has only read a database that may have lost events. */
    public boolean hasAllEvents() {
        Read read = last;
        return read != null && read.hasAllEvents();
    }

    /** Returns the time since the last successful read began, in seconds; infinite until {@link #hasAllEvents}. */
    public double secondsSinceRead() {
        Read read = last;
        return read == null || !read.hasAllEvents()
                ? Double.POSITIVE_INFINITY
                : (System.nanoTime() - read.startedNanos()) / 1e9;
    }

    /** Returns the age of the oldest acknowledged event whose facts may not be stored yet; NaN if that is unknown. */
    public double consumerLagSeconds() {
        Read read = last;
        return read == null || read.position().consumedBefore().equals(Instant.EPOCH)
                ? Double.NaN
                : Duration.between(
                                                read.position().consumedBefore(),
                                                read.position().now())
                                        .toMillis()
                                / 1000.0
                        + (System.nanoTime() - read.startedNanos()) / 1e9;
    }

    /** Whether the intake topic may hold acknowledged events that the database lacks. */
    public boolean hasBufferedEvents() {
        Read read = last;
        return read != null && read.position().hasBufferedEvents();
    }

    private Uni<Boolean> read() {
        long startedNanos = System.nanoTime();
        long sequence = state.index().pendingSequence();
        Read previous = last;
        return reportIntakeUse()
                .chain(() -> previous == null ? loadAll() : readSince(previous.position()))
                .call(() ->
                        mustReapplyEvents ? changes.consumedSnapshot().chain(this::applyUnconsumedEvents) : Unis.done())
                .chain(position -> Unis.onWorker(() -> {
                    dropConsumed(sequence, position);
                    sweep();
                    last = new Read(position, startedNanos, position.isComplete() || hasAllEvents());
                    return true;
                }));
    }

    private Uni<Void> reportIntakeUse() {
        return state.takeIntakeUsed()
                ? changes.reportIntakeUse().onFailure().invoke(state::markIntakeUsed)
                : Unis.done();
    }

    /** The consumers' position is read first, so that each event is among the facts, among the events, or both. */
    private Uni<Position> loadAll() {
        Batch batch = new Batch();
        return changes.consumedSnapshot()
                .chain(consumed ->
                        changes.readAll(batch::apply).chain(batch::finish).call(() -> applyUnconsumedEvents(consumed)));
    }

    private Uni<Position> readSince(Position previous) {
        Batch batch = new Batch();
        return changes.readSince(previous.snapshot(), batch::apply)
                .chain(batch::finish)
                // Transaction IDs are used again after a restore, or after a failover to a standby that was behind.
                .chain(position -> position.server().equals(previous.server()) ? Unis.now(position) : loadAll());
    }

    private Uni<Void> applyUnconsumedEvents(TransactionSnapshot consumed) {
        return changes.readEventsAfter(
                        consumed,
                        page -> applyEvents(page.stream()
                                .map(change -> ((DatabaseChanges.StoredEventId) change).id())
                                .toList()))
                .invoke(() -> mustReapplyEvents = false);
    }

    private Uni<Void> applyEvents(List<UUID> ids) {
        return Unis.runInChunks(
                ids,
                EVENTS_PER_QUERY,
                chunk -> events.findAll(chunk)
                        .invoke(bodies -> bodies.forEach(body -> state.applyJson(body.getBytes(UTF_8)))));
    }

    private void dropConsumed(long sequence, Position position) {
        if (checkpoints.isEmpty() || checkpoints.getLast().sequence() < sequence) {
            checkpoints.add(new Checkpoint(sequence, position.now()));
        }
        while (!checkpoints.isEmpty() && checkpoints.getFirst().time().isBefore(position.consumedBefore())) {
            state.index().dropPendingUpTo(checkpoints.removeFirst().sequence());
        }
    }

    private void sweep() {
        state.observations().makeRoom();
        Instant now = clock.instant();
        if (sweptAt.plus(lifetimes.sweepInterval()).isBefore(now)) {
            state.index().removeExpired(lifetimes, now);
            state.observations().removeNotSeenSince(lifetimes.oldestSignIn(now));
            sweptAt = now;
        }
    }

    /** Applies the pages of one query. */
    private final class Batch {
        private final List<Withdrawal> withdrawals = new ArrayList<>();
        private final Set<UUID> removedFacts = new HashSet<>();
        private @Nullable Position position;

        Uni<Void> apply(List<Change> page) {
            List<UUID> newEvents = new ArrayList<>();
            for (Change change : page) {
                if (change instanceof DatabaseChanges.StoredFact stored) {
                    state.index().put(stored.fact());
                } else if (change instanceof DatabaseChanges.StoredEventId event && !state.hasApplied(event.id())) {
                    newEvents.add(event.id());
                } else if (change instanceof DatabaseChanges.StoredObservation stored
                        && (observesSessions || stored.registered())) {
                    state.observations().makeRoom();
                    state.observations().put(stored.observation());
                } else if (change instanceof DatabaseChanges.RemovedFact removed) {
                    removedFacts.add(removed.id());
                } else if (change instanceof DatabaseChanges.RemovedObservation removed) {
                    state.observations().remove(removed.id());
                } else if (change instanceof DatabaseChanges.StoredWithdrawal stored) {
                    withdrawals.add(stored.withdrawal());
                } else if (change instanceof Position read) {
                    position = read;
                }
            }
            return applyEvents(newEvents);
        }

        Uni<Position> finish() {
            Position read = requireNonNull(position);
            state.index().setRevocationsDeletedBefore(read.revocationsDeletedBefore());
            // A withdrawn pending fact may have overwritten an earlier one, which the unconsumed events restore.
            mustReapplyEvents |= state.setWithdrawals(withdrawals);
            return removedFacts.isEmpty()
                    ? Unis.now(read)
                    : Unis.onWorker(() -> {
                        state.index().removeAll(removedFacts);
                        return read;
                    });
        }
    }
}
