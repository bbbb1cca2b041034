package io.ssfhub.action.delivery;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.action.connector.TargetConnection;
import io.ssfhub.action.connector.TargetServices;
import io.ssfhub.action.rule.Action;
import io.ssfhub.action.rule.ActionRateLimit;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.registry.Registry;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.jboss.logging.Logger;

/**
 * Schedules the delivery attempts of all actions.
 *
 * <p>One recurring task stores the outcomes of finished attempts and claims the deliveries that are due, using one
 * statement each for all actions. Every action has its own connections and its own concurrency limit, so a slow target
 * does not delay other actions.
 */
@Singleton
public final class DeliveryDispatcher {
    private static final Logger LOG = Logger.getLogger(DeliveryDispatcher.class);
    private static final int MAX_CONCURRENT_ATTEMPTS = 8;
    private static final Duration POLL_INTERVAL = Duration.ofMillis(500);
    private static final Duration LEASE_RENEWAL_INTERVAL = DeliveryQueue.LEASE_DURATION.dividedBy(3);
    private static final Duration CONNECTION_CLOSE_DELAY = Duration.ofMinutes(1);
    private static final Duration SHUTDOWN_GRACE = Duration.ofSeconds(3);

    private record ActionConnection(Action action, TargetConnection connection) {}

    private final ActionRegistry actions;
    private final Database database;
    private final DeliveryQueue queue;
    private final DeliveryExecutor executor;
    private final TargetServices services;
    private final MeterRegistry metrics;
    private final Vertx vertx;
    private final RecurringTask task;
    private final Map<String, ActionConnection> connections = new ConcurrentHashMap<>();
    /** The leases that this replica holds. A lease is held from the claim until the outcome is stored. */
    private final Set<DeliveryLease> heldLeases = ConcurrentHashMap.newKeySet();

    private final Queue<DeliveryLease.Finished> finished = new ConcurrentLinkedQueue<>();
    private final Set<RateLimiter> dueForRecount = ConcurrentHashMap.newKeySet();
    private final Set<String> failingActions = ConcurrentHashMap.newKeySet();
    private final CompletableFuture<Boolean> drained = new CompletableFuture<>();
    private volatile boolean stopping;
    private volatile long renewedAt = System.nanoTime();

    DeliveryDispatcher(
            ActionRegistry actions,
            Database database,
            DeliveryQueue queue,
            DeliveryExecutor executor,
            TargetServices services,
            MeterRegistry metrics,
            Vertx vertx) {
        this.actions = actions;
        this.database = database;
        this.queue = queue;
        this.executor = executor;
        this.services = services;
        this.metrics = metrics;
        this.vertx = vertx;
        this.task = new RecurringTask(vertx, "Deliveries", Backoff.LOCAL, this::step);
    }

    void start(@Observes StartupEvent event) {
        wake();
    }

    /** Waits briefly for running attempts to finish, because an interrupted attempt has to be repeated. */
    void stop(@Observes @Priority(1) ShutdownEvent event) {
        stopping = true;
        wake();
        if (!heldLeases.isEmpty()) {
            drained.completeOnTimeout(false, SHUTDOWN_GRACE.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        }
        task.stop();
        connections.values().forEach(each -> each.connection().close());
    }

    /** Checks for due deliveries now, instead of at the next interval. */
    public void wake() {
        task.wake();
    }

    private Uni<Duration> step() {
        List<DeliveryLease.Finished> done = List.copyOf(finished);
        return Unis.runSequentially(
                        connections.values(),
                        each -> queue.pause(
                                each.action().name(), each.connection().takeRequestedDelay()))
                .chain(() -> queue.finish(done))
                .invoke(() -> done.forEach(this::release))
                .chain(() -> recordHealth(done))
                .chain(this::renewLeases)
                .chain(this::recountRateLimits)
                .chain(() -> queue.claim(refreshConnectionsAndCountFreeSlots()))
                .invoke(leases -> leases.forEach(this::startAttempt))
                .replaceWith(POLL_INTERVAL);
    }

    private void release(DeliveryLease.Finished attempt) {
        finished.remove(attempt);
        heldLeases.remove(attempt.lease());
        if (attempt.state() == DeliveryState.SKIPPED) {
            scheduleRecount(attempt.lease());
        }
        metrics.counter(
                        "ssf.hub.delivery.attempts",
                        "action",
                        attempt.lease().action(),
                        "outcome",
                        Json.label(attempt.outcome().kind()))
                .increment();
        if (stopping && heldLeases.isEmpty()) {
            drained.complete(true);
        }
    }

    private void scheduleRecount(DeliveryLease skipped) {
        Registry.Entry<Action> entry = actions.cached().get(skipped.action());
        ActionRateLimit limit = entry == null ? null : entry.item().activeRateLimit();
        if (limit != null) {
            dueForRecount.add(new RateLimiter(skipped.action(), skipped.source(), limit));
        }
    }

    /** A recount that fails stays due, and is repeated in the next step. */
    private Uni<Void> recountRateLimits() {
        return Unis.runSequentially(
                List.copyOf(dueForRecount),
                limiter -> limiter.recount(database).invoke(() -> dueForRecount.remove(limiter)));
    }

    private Uni<Void> recordHealth(List<DeliveryLease.Finished> done) {
        Map<String, DeliveryOutcome> latest = new HashMap<>();
        done.stream()
                .filter(attempt -> attempt.outcome().kind().isFailure() || attempt.state() == DeliveryState.DELIVERED)
                .forEach(attempt -> latest.put(attempt.lease().action(), attempt.outcome()));
        return Unis.runSequentially(latest.entrySet(), entry -> {
            String action = entry.getKey();
            boolean fails = entry.getValue().kind().isFailure();
            if (fails && failingActions.add(action)) {
                LOG.warnf("Action %s: %s", action, entry.getValue().detail());
            } else if (!fails && failingActions.remove(action)) {
                LOG.infof("Action %s: working again", action);
            }
            return queue.recordFailure(action, fails ? entry.getValue().detail() : null);
        });
    }

    private Uni<Void> renewLeases() {
        long now = System.nanoTime();
        return now - renewedAt < LEASE_RENEWAL_INTERVAL.toNanos()
                ? Unis.done()
                : queue.renew(List.copyOf(heldLeases)).invoke(() -> renewedAt = now);
    }

    /**
     * Opens a connection for each new or changed action, and schedules outdated connections for closing. Returns how
     * many more attempts each action may start.
     */
    private Map<String, Integer> refreshConnectionsAndCountFreeSlots() {
        Map<String, Registry.Entry<Action>> current = actions.cached();
        for (ActionConnection old : List.copyOf(connections.values())) {
            Registry.Entry<Action> entry = current.get(old.action().name());
            if (entry == null
                    || !entry.item().settingsJson().equals(old.action().settingsJson())) {
                connections.remove(old.action().name());
                vertx.setTimer(
                        CONNECTION_CLOSE_DELAY.toMillis(),
                        timer -> old.connection().close());
            }
        }
        Map<String, Integer> freeSlots = new HashMap<>();
        current.forEach((name, entry) -> {
            Action action = entry.item();
            connections.computeIfAbsent(
                    name, absent -> new ActionConnection(action, services.open(name, action.network(), action.auth())));
            freeSlots.put(name, stopping ? 0 : MAX_CONCURRENT_ATTEMPTS);
        });
        heldLeases.forEach(lease -> freeSlots.computeIfPresent(lease.action(), (name, slots) -> slots - 1));
        freeSlots.values().removeIf(slots -> slots <= 0);
        return freeSlots;
    }

    private void startAttempt(DeliveryLease lease) {
        ActionConnection connected = requireNonNull(connections.get(lease.action()));
        heldLeases.add(lease);
        executor.execute(lease, connected.action(), connected.connection())
                .subscribe()
                .with(attempt -> {
                    finished.add(attempt);
                    wake();
                });
    }
}
