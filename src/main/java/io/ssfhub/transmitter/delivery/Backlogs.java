package io.ssfhub.transmitter.delivery;

import static java.util.Objects.requireNonNullElse;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.DeliveryState;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.database.Database;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverRegistry;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Drops the SETs that may wait no longer, and counts them: those beyond a receiver's limits, and those of streams that
 * are disabled or deleted. Every replica does this. Each statement states its whole condition, so a repeat drops
 * nothing more.
 */
@Singleton
public final class Backlogs {
    private static final Logger LOG = Logger.getLogger(Backlogs.class);
    private static final Duration INTERVAL = Duration.ofSeconds(3);
    private static final int CHUNK_SIZE = 5000;

    private static final String SELECT_BACKLOGS = """
        select action, count(*) filter (where state = 'pending'), count(*) filter (where state = 'failed'),
               extract(epoch from now() - min(due_at) filter (
                   where state = 'pending' and due_at > 'epoch'::timestamptz + interval '1 second'))::bigint
        from delivery where state in ('pending', 'failed') and starts_with(action, '%s') group by action
        """.formatted(OutboundStream.ACTION_PREFIX);

    private static final String DROP = Database.PLAN_EACH_TIME + """
        with dropped as (
            update delivery set state = 'dropped', detail = $2, finished_at = now()
            where state = $3 and id = any(array(
                select id from delivery where action = $1 and state = $3 %s limit %d))
            returning 1),
        counted as (
            update receiver_stream set dropped = dropped + (select count(*) from dropped)
            where action = $1 and exists (select from dropped))
        select count(*)::int from dropped""";

    private static final String BEYOND_LIMIT =
            "and due_at > 'epoch'::timestamptz + interval '1 second'" + " order by due_at desc, number desc offset %d";
    private static final String TOO_OLD =
            "and due_at < now() - interval '%1$d seconds' and" + " created_at < now() - interval '%1$d seconds'";
    private static final String UNWANTED = """
        and not exists (select from receiver_stream where action = $1
            and (status <> 'disabled' or due_at = 'epoch'))""";

    /** The open deliveries of one stream. {@code oldestSeconds} leaves out the events about the stream itself. */
    public record Backlog(long pending, long failed, long oldestSeconds) {
        public static final Backlog NONE = new Backlog(0, 0, 0);
    }

    private final Database database;
    private final ReceiverRegistry receivers;
    private final OutboundStreamStore streams;
    private final TransmitterMetrics metrics;
    private final RecurringTask task;

    Backlogs(
            Database database,
            ReceiverRegistry receivers,
            OutboundStreamStore streams,
            TransmitterMetrics metrics,
            Vertx vertx) {
        this.database = database;
        this.receivers = receivers;
        this.streams = streams;
        this.metrics = metrics;
        this.task = new RecurringTask(vertx, "Backlogs of streams", Backoff.LOCAL, this::step);
    }

    void start(@Observes StartupEvent event) {
        task.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        task.stop();
    }

    /** Returns the backlogs by the streams' {@linkplain OutboundStream#action action names}. */
    public Uni<Map<String, Backlog>> read() {
        return database.execute(SELECT_BACKLOGS)
                .map(rows -> rows.stream()
                        .collect(Collectors.toMap(
                                row -> row.getString(0),
                                row -> new Backlog(
                                        row.getLong(1), row.getLong(2), requireNonNullElse(row.getLong(3), 0L)))));
    }

    /** Drops the stream's SETs if it is disabled, except for a stream-updated event. */
    public Uni<Void> dropIfDisabled(OutboundStream stream) {
        return stream.status() == OutboundStream.Status.DISABLED
                ? drop(
                        stream.action(),
                        DeliveryState.PENDING,
                        TransmitterMetrics.DropReason.DISABLED,
                        UNWANTED,
                        "the stream was disabled")
                : Unis.done();
    }

    /** Drops the SETs of a stream that has been deleted. */
    public Uni<Void> dropDeleted(String action) {
        return Unis.runSequentially(
                List.of(DeliveryState.PENDING, DeliveryState.FAILED),
                state ->
                        drop(action, state, TransmitterMetrics.DropReason.DELETED, UNWANTED, "the stream was deleted"));
    }

    /** The streams are read after the backlogs, so a backlog without a stream is that of a deleted stream. */
    private Uni<Duration> step() {
        return receivers
                .deleteUndeclared()
                .invoke(names -> names.forEach(name -> LOG.warnf(
                        "The receiver %s is no longer in the configuration file; its streams are deleted", name)))
                .chain(this::read)
                .call(backlogs -> streams.all().call(all -> {
                    Map<String, OutboundStream> byAction =
                            all.stream().collect(Collectors.toMap(OutboundStream::action, stream -> stream));
                    setGauges(all, backlogs);
                    return Unis.runSequentially(
                            backlogs.entrySet(),
                            each -> trim(each.getKey(), byAction.get(each.getKey()), each.getValue()));
                }))
                .replaceWith(INTERVAL);
    }

    private Uni<Void> trim(String action, @Nullable OutboundStream stream, Backlog backlog) {
        if (stream == null) {
            return dropDeleted(action);
        }
        Receiver receiver = receivers.named(stream.receiver());
        if (receiver == null) {
            return Unis.done();
        }
        return dropIfDisabled(stream)
                .call(() -> applyLimits(action, receiver, DeliveryState.PENDING, backlog.pending()))
                .call(() -> applyLimits(action, receiver, DeliveryState.FAILED, backlog.failed()));
    }

    /** Pending and failed SETs each have the limits, so that failed ones never push out those that can be sent. */
    private Uni<Void> applyLimits(String action, Receiver receiver, DeliveryState state, long count) {
        if (count == 0) {
            return Unis.done();
        }
        int limit = receiver.limits().backlog();
        Duration maxAge = receiver.limits().maxAge();
        return (count <= limit
                        ? Unis.done()
                        : drop(
                                action,
                                state,
                                TransmitterMetrics.DropReason.BACKLOG,
                                BEYOND_LIMIT.formatted(limit),
                                "more than " + limit + " SETs were waiting (max_backlog)"))
                .call(() -> drop(
                        action,
                        state,
                        TransmitterMetrics.DropReason.AGE,
                        TOO_OLD.formatted(maxAge.toSeconds()),
                        "the SET waited for longer than " + Durations.format(maxAge) + " (max_age)"));
    }

    private Uni<Void> drop(
            String action, DeliveryState state, TransmitterMetrics.DropReason reason, String condition, String detail) {
        return database.list(
                        row -> row.getInteger(0),
                        DROP.formatted(condition, CHUNK_SIZE),
                        action,
                        detail,
                        Json.label(state))
                .map(one -> one.get(0))
                .invoke(count -> metrics.countDropped(OutboundStream.receiverIn(action), reason, count))
                .chain(count -> count == CHUNK_SIZE ? drop(action, state, reason, condition, detail) : Unis.done());
    }

    private void setGauges(List<OutboundStream> all, Map<String, Backlog> backlogs) {
        Map<String, Long> pending = new HashMap<>();
        Map<String, Long> oldest = new HashMap<>();
        for (OutboundStream stream : all) {
            Backlog backlog = backlogs.getOrDefault(stream.action(), Backlog.NONE);
            pending.merge(stream.receiver(), backlog.pending(), Long::sum);
            if (stream.status() == OutboundStream.Status.ENABLED) {
                oldest.merge(stream.receiver(), backlog.oldestSeconds(), Math::max);
            }
        }
        metrics.setBacklogs(receivers.cached().keySet(), pending, oldest);
    }
}
