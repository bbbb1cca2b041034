package io.ssfhub.ingest.inbox;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.kafka.Offsets;
import io.ssfhub.platform.kafka.Topic;
import io.ssfhub.platform.kafka.TopicManager;
import io.ssfhub.validation.token.ErrorCode;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.ValidationCheck;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.ws.rs.DELETE;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Deletes events that are older than the retention period, in small batches. Any replica may run the deletion.
 *
 * <p>Also rejects pushed SETs that are so old that their events may have been deleted, because the hub could no longer
 * recognise them as duplicates.
 */
@Singleton
public final class EventRetention {
    private static final int BATCH_SIZE = 1000;
    private static final Duration DELAY_BETWEEN_BATCHES = Duration.ofMillis(50);
    private static final Duration MAX_INTERVAL = Duration.ofMinutes(1);

    // Deletes one batch and stores the cutoff in issued_before. If the retention period is raised later, SETs whose
    // events were deleted are still rejected as replays. The stored cutoff includes the clock skew, because a SET's iat
    // can be that much later than its arrival.
    private static final String DELETE = """
        with gone as (
            delete from event where id = any(array(
                select id from event where received_at < $1
                    and not exists (select from outbox where event_id = event.id)
                    and not %s
                order by received_at limit $3 for update skip locked))
            returning id),
        refused as (delete from rejection where received_at < $1),
        noted as (update retention set issued_before = $2 where issued_before < $2 and exists (select from gone))
        select count(*) from gone""";

    /** Every event received before {@code receivedBefore} has been published, at an offset below {@code endOffsets}. */
    private record Checkpoint(Instant receivedBefore, Map<TopicPartition, Long> endOffsets) {}

    private record Horizon(Instant since, Instant issuedBefore) {}

    private final String delete;
    private final TopicManager topics;
    private final Offsets offsets;
    private final Database database;
    private final Clock clock;
    private final Duration period;
    private final Duration clockSkew;
    private final Counter deleted;
    private final RecurringTask task;
    private volatile @Nullable Checkpoint pendingCheckpoint;
    private volatile Horizon horizon = new Horizon(Instant.EPOCH, Instant.EPOCH);

    EventRetention(
            Database database,
            Clock clock,
            HubConfig config,
            MeterRegistry metrics,
            Vertx vertx,
            Offsets offsets,
            TopicManager topics,
            RetentionHold hold) {
        this.delete = DELETE.formatted(hold.condition());
        this.topics = topics;
        this.offsets = offsets;
        this.database = database;
        this.clock = clock;
        this.period = config.retention();
        this.clockSkew = config.clockSkew();
        this.deleted = metrics.counter("ssf.hub.retention.deleted");
        this.task = new RecurringTask(vertx, "Retention", Backoff.REMOTE, this::step);
    }

    void start(@Observes StartupEvent event) {
        readHorizon().await().indefinitely();
        task.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        task.stop();
    }

    /**
     * Rejects a SET that was issued before the retention cutoff. Anyone who has seen a pushed SET could push it again,
     * and it would count as new once its event has been deleted.
     */
    public void requireWithinRetention(Instant issuedAt, Instant now) {
        Instant oldest = Collections.max(List.of(horizon.issuedBefore(), cutoff(now)));
        if (issuedAt.isBefore(oldest)) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_REQUEST,
                    ValidationCheck.AGE,
                    "an iat from " + oldest.truncatedTo(ChronoUnit.SECONDS) + " on, within the hub's retention",
                    issuedAt.toString());
        }
    }

    /**
     * Returns whether an event from the intake topic is old enough to have been deleted by retention. Nothing is
     * deleted while that topic has unconsumed records, so such an event was already stored long ago.
     */
    boolean mayHaveDeleted(SecurityEvent event) {
        return event.receivedAt().plus(clockSkew).isBefore(horizon.issuedBefore());
    }

    private Instant cutoff(Instant now) {
        Instant cutoff = now.minus(period);
        return period.isZero() || cutoff.isBefore(horizon.since()) ? Instant.EPOCH : cutoff;
    }

    private Uni<Duration> step() {
        Duration interval = period.isZero() ? MAX_INTERVAL : Durations.min(MAX_INTERVAL, period.dividedBy(4));
        Checkpoint checkpoint = pendingCheckpoint;
        if (checkpoint == null) {
            return readHorizon().chain(this::recordCheckpoint).replaceWith(interval);
        }
        // Wait until the action consumer has read these events. Before that, no delivery row protects them from
        // deletion.
        return offsets.hasConsumed("action", checkpoint.endOffsets())
                .chain(consumed -> !consumed
                        ? Unis.now(interval)
                        : database.list(
                                        row -> row.getLong(0),
                                        delete,
                                        checkpoint.receivedBefore(),
                                        checkpoint.receivedBefore().plus(clockSkew),
                                        BATCH_SIZE)
                                .map(count -> {
                                    deleted.increment(count.get(0).doubleValue());
                                    pendingCheckpoint = count.get(0) == BATCH_SIZE ? checkpoint : null;
                                    return DELAY_BETWEEN_BATCHES;
                                }));
    }

    /**
     * Records a checkpoint for the next deletion. Does nothing while events are waiting on the intake topic, because
     * one of them may be a duplicate of an event that would be deleted.
     */
    private Uni<Void> recordCheckpoint() {
        Instant cutoff = cutoff(clock.instant());
        if (cutoff.equals(Instant.EPOCH) || !topics.topicsExist()) {
            return Unis.done();
        }
        return offsets.hasConsumedAll(IntakeTopicBuffer.CONSUMER, Topic.INTAKE)
                .chain(drained -> !drained
                        ? Unis.done()
                        : database.list(
                                        row -> row.getOffsetDateTime(0).toInstant(),
                                        "select least($1, min(received_at)) from outbox join event on id = event_id",
                                        cutoff.minus(clockSkew))
                                .chain(before -> offsets.endOffsets(Topic.EVENTS)
                                        .invoke(ends -> pendingCheckpoint = new Checkpoint(before.get(0), ends)))
                                .replaceWithVoid());
    }

    private Uni<?> readHorizon() {
        return database.list(
                        row -> new Horizon(
                                row.getOffsetDateTime(0).toInstant(),
                                row.getOffsetDateTime(1).toInstant()),
                        "select since, issued_before from retention")
                .invoke(rows -> horizon = rows.get(0));
    }
}
