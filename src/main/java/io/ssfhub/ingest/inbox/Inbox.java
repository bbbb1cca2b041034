package io.ssfhub.ingest.inbox;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.PerSourceQuota;
import io.ssfhub.platform.async.TokenBucket;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.trace.Traces;
import io.ssfhub.validation.token.ErrorCode;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.ValidationCheck;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Stores events durably. Events normally go to PostgreSQL, where concurrent callers share one commit. While PostgreSQL
 * is down, they go to the {@link IntakeTopicBuffer}.
 */
@Singleton
public final class Inbox {
    /**
     * Allows overlapping commits under load. One commit at a time would leave the cores idle while it waits for the
     * disk.
     */
    private static final Batcher.Limits LIMITS = new Batcher.Limits(1 << 20, 16 << 20, 128 << 10);

    private static final long BYTES_PER_SOURCE = 4 << 20;
    /**
     * After this timeout, which includes the wait for earlier commits, the events go to the fallback buffer. The commit
     * may still succeed, and the buffered copies are then discarded as duplicates.
     */
    private static final Duration COMMIT_TIMEOUT = Duration.ofSeconds(5);

    private record Queued(List<StoredEvent> events, long sinceNanos) {}

    private final Traces traces;
    private final Database database;
    private final EventTable table;
    private final DurableEventListener listener;
    private final IntakeTopicBuffer fallbackBuffer;
    private final Clock clock;
    private final int maxRate;
    private final Batcher<Queued, Integer> commits = new Batcher<>(LIMITS, this::commit);
    private final PerSourceQuota pendingBytes = new PerSourceQuota(BYTES_PER_SOURCE, LIMITS.queue());
    private final Map<String, TokenBucket> rateLimiters = new ConcurrentHashMap<>();

    Inbox(
            Database database,
            EventTable table,
            IntakeTopicBuffer fallbackBuffer,
            Clock clock,
            HubConfig config,
            Traces traces,
            DurableEventListener listener) {
        this.listener = listener;
        this.traces = traces;
        this.database = database;
        this.table = table;
        this.fallbackBuffer = fallbackBuffer;
        this.clock = clock;
        this.maxRate = config.maxRatePerSource();
    }

    /**
     * Stores the events of one SET or request, and succeeds once all of them are durable. The source's limits are
     * applied here, after validation, so that invalid requests do not count against them.
     */
    public Uni<Void> store(List<SecurityEvent> events, @Nullable String traceparent) {
        return traces.received(events, traceparent, store(events));
    }

    private Uni<Void> store(List<SecurityEvent> events) {
        List<StoredEvent> rows;
        try {
            rows = events.stream().map(StoredEvent::of).toList();
        } catch (MalformedException e) {
            return Unis.failed(InvalidSetException.of(
                    ErrorCode.INVALID_REQUEST,
                    ValidationCheck.EVENTS,
                    "numbers and names that consumers can read",
                    "some out of range"));
        }
        String source = events.get(0).source();
        long size = rows.stream().mapToLong(StoredEvent::size).sum();
        return Uni.createFrom().deferred(() -> {
            if (!rateLimiters
                    .computeIfAbsent(
                            source,
                            name -> new TokenBucket(
                                    clock, maxRate, Duration.ofSeconds(1).dividedBy(maxRate)))
                    .tryAcquire()) {
                return Unis.failed(new UnavailableException("this source sends more than " + maxRate + " a second"));
            }
            if (!pendingBytes.tryAcquire(source, size)) {
                return Unis.failed(new Batcher.FullException());
            }
            return (database.isUnresponsive() ? fallbackBuffer.add(rows, size) : commitOrBuffer(rows, size))
                    .onTermination()
                    .invoke(() -> pendingBytes.release(source, size));
        });
    }

    private Uni<Void> commitOrBuffer(List<StoredEvent> rows, long size) {
        return commits.submit(new Queued(rows, System.nanoTime()), size)
                .onItemOrFailure()
                .transformToUni((stored, failure) -> {
                    if (failure != null) {
                        return failure instanceof UnavailableException
                                ? fallbackBuffer.add(rows, size)
                                : Unis.failed(failure);
                    }
                    return stored == EventTable.UNSTORABLE
                            ? Unis.failed(InvalidSetException.of(
                                    ErrorCode.INVALID_REQUEST,
                                    ValidationCheck.EVENTS,
                                    "values that the database can hold",
                                    "one that it rejects"))
                            : stored < rows.size()
                                    ? listener.onDuplicates(rows.stream()
                                            .map(row -> row.event().id())
                                            .toList())
                                    : Unis.done();
                });
    }

    private Uni<List<Integer>> commit(List<Queued> messages) {
        Duration remaining =
                COMMIT_TIMEOUT.minusNanos(System.nanoTime() - messages.get(0).sinceNanos());
        return database.isUnresponsive() || remaining.toMillis() <= 0
                ? Unis.failed(Database.unavailable())
                : table.commit(messages.stream().map(Queued::events).toList())
                        .ifNoItem()
                        .after(remaining)
                        .failWith(Database::unavailable);
    }
}
