package io.ssfhub.action.delivery;

import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryContext;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.action.connector.EventOrigin;
import io.ssfhub.action.connector.LoopFingerprint;
import io.ssfhub.action.connector.TargetConnection;
import io.ssfhub.action.connector.TargetServices;
import io.ssfhub.action.rule.Action;
import io.ssfhub.core.json.Json;
import io.ssfhub.ingest.inbox.StoredEvent;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.trace.TraceStage;
import io.ssfhub.platform.trace.Traces;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs one delivery attempt. Every failure is converted to a {@link DeliveryOutcome}. */
@Singleton
final class DeliveryExecutor {

    private static final Duration PLANNING_TIMEOUT = Duration.ofMinutes(1);

    private final Traces traces;
    private final LoopGuard loopGuard;
    private final EventOrigins origins;
    private final TargetServices services;
    private final Clock clock;
    private final Backoff backoff;

    DeliveryExecutor(
            LoopGuard loopGuard,
            EventOrigins origins,
            TargetServices services,
            Clock clock,
            HubConfig config,
            Traces traces) {
        this.traces = traces;
        this.loopGuard = loopGuard;
        this.origins = origins;
        this.services = services;
        this.clock = clock;
        this.backoff = new Backoff(
                config.deliveries().firstDelay(), config.deliveries().longestDelay());
    }

    Uni<DeliveryLease.Finished> execute(DeliveryLease lease, Action action, TargetConnection connection) {
        return Uni.createFrom()
                .item(() -> StoredEvent.read(lease.event()))
                .chain(stored -> traces.during(
                        stage(lease),
                        List.of(stored.event()),
                        origins.load(List.of(stored.event()))
                                .chain(() -> runUnlessLoop(lease, action, connection, stored))
                                .onFailure()
                                .recoverWithItem(DeliveryOutcome::ofFailure),
                        DeliveryExecutor::traceError))
                .onFailure()
                .recoverWithItem(DeliveryOutcome::ofFailure)
                .map(outcome ->
                        new DeliveryLease.Finished(lease, outcome, clock.instant(), backoff.delayAfter(lease.tries())));
    }

    private static TraceStage stage(DeliveryLease lease) {
        return TraceStage.deliver(lease.action(), lease.attempt());
    }

    private static @Nullable String traceError(DeliveryOutcome outcome) {
        return switch (outcome.kind()) {
            case REFUSED, POSTPONED -> Json.label(outcome.kind());
            case DELIVERED, SKIPPED, DRY_RUN -> null;
        };
    }

    private Uni<DeliveryOutcome> runUnlessLoop(
            DeliveryLease lease, Action action, TargetConnection connection, StoredEvent stored) {
        EventOrigin sender = origins.of(stored.event());
        Uni<List<LoopGuard.Cause>> found =
                action.canCauseEvents() ? loopGuard.causesOf(stored.event(), sender) : Unis.now(List.of());
        return found.chain(causes -> causes.stream()
                .filter(cause -> lease.attempt() == 1
                        && !lease.forced()
                        && cause.lineage().contains(action.name()))
                .findFirst()
                .map(cause -> Unis.now(DeliveryOutcome.skipped(
                        "this action caused the event, by way of the delivery " + cause.delivery())))
                .orElseGet(() -> run(
                        lease,
                        action,
                        new DeliveryContext(
                                lease.id(),
                                action.name(),
                                stored,
                                sender,
                                connection,
                                services,
                                fingerprint -> loopGuard.recordFingerprint(lease, causes, fingerprint),
                                traces.traceparent(stage(lease), stored.event())))));
    }

    private static Uni<DeliveryOutcome> run(DeliveryLease lease, Action action, DeliveryContext context) {
        boolean dryRun = lease.dryRun() || action.dryRun();
        return action.target()
                .plan(context)
                .ifNoItem()
                .after(PLANNING_TIMEOUT)
                .failWith(() -> new UnavailableException("the hub's own state is not available"))
                .call(plan -> dryRun || plan.work() == null
                        ? Unis.done()
                        : context.recordFingerprint()
                                .apply(LoopFingerprint.fromSources(action.echoSources(), context.event())))
                .chain(plan -> plan.run(dryRun));
    }
}
