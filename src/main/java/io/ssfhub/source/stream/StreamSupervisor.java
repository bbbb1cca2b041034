package io.ssfhub.source.stream;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.database.Lease;
import io.ssfhub.platform.database.Lease.Fence;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Report;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.source.discovery.Discovery;
import io.ssfhub.source.discovery.TransmitterMetadata.Endpoint;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.source.stream.StreamRecord.Verification;
import io.ssfhub.validation.token.Trait;
import io.vertx.core.Vertx;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Periodically reconciles and verifies one managed stream. Only the replica that holds the stream's lease does this
 * work.
 */
public final class StreamSupervisor implements AutoCloseable {
    private static final Duration MIN_DELAY = Duration.ofMillis(200);

    /** Another replica may resume stream management, and cannot wake this one. */
    private static final Duration RESUME_CHECK_INTERVAL = Duration.ofSeconds(2);

    private static final Set<Integer> ENDPOINT_ABSENT_STATUSES = Set.of(404, 405, 501);

    private final Source source;
    private final ManagedStream stream;
    private final Discovery discovery;
    private final StreamDependencies dependencies;
    private final SourceRegistry sources;
    private final Lease lease;
    private final RecurringTask task;
    private final List<Runnable> changeListeners = new CopyOnWriteArrayList<>();
    private volatile @Nullable StreamConfiguration lastNotifiedStream;

    public StreamSupervisor(
            Source source,
            ManagedStream stream,
            Discovery discovery,
            StreamDependencies dependencies,
            SourceRegistry sources,
            Vertx vertx) {
        this.source = source;
        this.stream = stream;
        this.discovery = discovery;
        this.dependencies = dependencies;
        this.sources = sources;
        this.task = new RecurringTask(vertx, "Source " + source.name(), Backoff.REMOTE, this::runOnce);
        this.lease = dependencies.leases().request(stream.leaseName());
        lease.whenAcquired(task::wake);
        if (lease.fence() != null) {
            task.wake();
        }
    }

    public Lease lease() {
        return lease;
    }

    /** Checks the stream immediately if this replica holds its lease. */
    public void wake() {
        task.wake();
    }

    /** Calls the listener whenever the stream is created or its configuration changes. */
    public void whenStreamChanges(Runnable listener) {
        changeListeners.add(listener);
    }

    private Uni<Duration> runOnce() {
        Fence fence = lease.fence();
        Duration interval = dependencies.config().streams().checkInterval();
        if (fence == null) {
            return Unis.now(interval);
        }
        // Reload the sources first. If another replica has just changed or deleted this source, its old stream must not
        // be restored.
        return sources.reload()
                .chain(() -> source.equals(sources.named(source.name()))
                        ? maintainUnlessSuspended(fence)
                        : Unis.now(interval))
                .onFailure(failure ->
                        failure instanceof Lease.LostException || failure instanceof ManagedStream.NoStreamException)
                .recoverWithItem(Duration.ofSeconds(1));
    }

    private Uni<Duration> maintainUnlessSuspended(Fence fence) {
        return dependencies
                .suspensions()
                .isSuspended(source.name())
                .chain(isSuspended -> isSuspended ? Unis.now(RESUME_CHECK_INTERVAL) : maintain(fence));
    }

    private Uni<Duration> maintain(Fence fence) {
        return loadOrCreateRecord(fence)
                .chain(before -> stream.reconcile(fence, before)
                        .chain(stream::requireRecord)
                        .invoke(this::notifyIfChanged)
                        .call(() -> whileHolding(fence, this::readStatus))
                        .call(current -> whileHolding(fence, () -> stream.syncSubjects(current)))
                        .chain(() -> whileHolding(fence, this::verifyIfDue))
                        .call(() -> saveFailureIfChanged(fence, before, unresolvedFailure(before)))
                        .onFailure(StepFailedException.class)
                        .call(failure -> saveFailureIfChanged(fence, before, failure.report())
                                .call(() -> discovery.refreshMetadataAfter(failure))));
    }

    /** Skips the step if the lease was taken over meanwhile, for example to delete the stream. */
    private <T> Uni<T> whileHolding(Fence fence, Supplier<Uni<T>> step) {
        return fence.equals(lease.fence()) ? step.get() : Unis.failed(new Lease.LostException());
    }

    private Uni<StreamRecord> loadOrCreateRecord(Fence fence) {
        return stream.record()
                .fresh()
                .chain(found -> found.map(Unis::now)
                        .orElseGet(() -> dependencies
                                .store()
                                .createRecord(source, fence)
                                .chain(() -> stream.record().fresh())
                                .map(Optional::orElseThrow)));
    }

    private void notifyIfChanged(StreamRecord streamRecord) {
        if (!Objects.equals(streamRecord.stream(), lastNotifiedStream)) {
            lastNotifiedStream = streamRecord.stream();
            changeListeners.forEach(Runnable::run);
        }
    }

    /**
     * Reads and records the stream's status. Failures of the status request other than 429 are ignored, because a
     * transmitter that does not report a status can still deliver events.
     */
    private Uni<Void> readStatus() {
        return discovery
                .metadata()
                .get()
                .chain(metadata -> metadata.has(Endpoint.STATUS_ENDPOINT)
                        ? stream.status()
                                .replaceWithVoid()
                                .onFailure(failure -> failure instanceof StepFailedException step
                                        && step.step() == Step.STATUS
                                        && step.status() != 429)
                                .recoverWithNull()
                        : Unis.done());
    }

    private Uni<Duration> verifyIfDue() {
        return stream.requireRecord()
                .chain(streamRecord -> discovery.metadata().get().chain(metadata -> {
                    boolean canVerify = metadata.has(Endpoint.VERIFICATION_ENDPOINT)
                            && streamRecord.status().state() == StreamStatus.State.ENABLED;
                    Duration untilDue = canVerify
                            ? Duration.between(dependencies.clock().instant(), nextVerification(streamRecord))
                            : Duration.ofDays(1);
                    return untilDue.isNegative() || untilDue.isZero()
                            ? verify()
                            : Unis.now(nextDelay(streamRecord, untilDue));
                }));
    }

    private Uni<Duration> verify() {
        Clock clock = dependencies.clock();
        return stream.requestVerification()
                .onFailure(this::isEndpointAbsent)
                .recoverWithUni(() -> dependencies.store().recordVerificationUnsupported(source, clock.instant()))
                .chain(stream::requireRecord)
                .map(asked -> nextDelay(asked, Duration.between(clock.instant(), nextVerification(asked))));
    }

    private boolean isEndpointAbsent(Throwable failure) {
        return source.profile().has(Trait.UNRELIABLE_STATUS)
                && failure instanceof StepFailedException step
                && ENDPOINT_ABSENT_STATUSES.contains(step.status());
    }

    private Instant nextVerification(StreamRecord streamRecord) {
        Verification verification = streamRecord.verification();
        Instant allowed =
                verification.nextAllowedAt(requireNonNull(streamRecord.stream()).minVerificationInterval());
        if (verification.requestedAt() == null || verification.lastAttemptFailed()) {
            return allowed;
        }
        Duration interval = source.stream().verifyEvery().isZero()
                ? Duration.ofDays(36_500)
                : source.stream().verifyEvery();
        Duration wait = verification.isOutstanding()
                ? Durations.min(interval, dependencies.config().streams().verificationTimeout())
                : interval;
        return Collections.max(List.of(allowed, verification.requestedAt().plus(wait)));
    }

    /**
     * Returns the delay before the next run. Each run reads the stream, which counts as activity (SSF §8.1.1). The
     * delay is therefore limited to a third of the stream's inactivity timeout.
     */
    private Duration nextDelay(StreamRecord streamRecord, Duration untilVerification) {
        Duration pause = Durations.min(dependencies.config().streams().checkInterval(), untilVerification);
        Duration inactivity = requireNonNull(streamRecord.stream()).inactivityTimeout();
        return Durations.max(MIN_DELAY, inactivity.isZero() ? pause : Durations.min(pause, inactivity.dividedBy(3)));
    }

    /**
     * Returns the failure to keep in the source's status after a successful run, or null. A failed verification request
     * stays in the status while the hub waits until it may retry.
     */
    private @Nullable Report unresolvedFailure(StreamRecord before) {
        Optional<StreamRecord> now = requireNonNullElse(stream.record().cachedValue(), Optional.empty());
        boolean waiting = now.filter(streamRecord -> streamRecord.verification().lastAttemptFailed())
                .isPresent();
        return waiting && before.failure() != null && before.failure().step() == Step.VERIFICATION
                ? before.failure()
                : null;
    }

    private Uni<Void> saveFailureIfChanged(Fence fence, StreamRecord before, @Nullable Report failure) {
        return Objects.equals(failure, before.failure())
                ? Unis.done()
                : dependencies.store().saveFailure(source, fence, failure);
    }

    /** Stops supervising. The stream stays at the transmitter and keeps its events for the next lease holder. */
    @Override
    public void close() {
        task.stop();
        dependencies.leases().stopRenewing(lease);
    }
}
