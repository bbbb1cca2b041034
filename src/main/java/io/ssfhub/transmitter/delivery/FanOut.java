package io.ssfhub.transmitter.delivery;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.StrictEvent;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.ingest.inbox.StoredEvent;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverRegistry;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.StreamSubjectStore;
import io.vertx.core.Vertx;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Adds a delivery for each stored event to every stream that gets it. The events come from {@code stream_outbox}, which
 * a trigger fills. A Kafka consumer would miss events: a replica of the previous version may own a partition of the
 * action consumer, and knows no streams.
 *
 * <p>A delivery's ID is a digest of the stream and of the outgoing event, {@code txn} included. An event that comes
 * back from another hub therefore already has its delivery, and is not sent again.
 */
@Singleton
public final class FanOut {
    private static final Logger LOG = Logger.getLogger(FanOut.class);
    private static final Duration INTERVAL = Duration.ofMillis(200);
    private static final Duration IDLE_INTERVAL = Duration.ofSeconds(2);
    private static final Duration TRANSACTION_TIMEOUT = Duration.ofSeconds(15);
    private static final int BATCH_SIZE = 200;
    private static final int MAX_BATCHES_PER_DRAIN = 20;

    /**
     * A recovery stores old events again. This allows for the replicas' clocks, and keeps older events off a new
     * stream.
     */
    private static final Duration CLOCK_MARGIN = Duration.ofMinutes(1);

    /** One replica at a time adds deliveries, so that they appear in order. */
    private static final String LOCK = "select pg_advisory_xact_lock('stream_outbox'::regclass::oid::bigint)::text";

    // A recovery also stores the events that an operator has withdrawn.
    private static final String TAKE = Database.PLAN_EACH_TIME + """
        with oldest as (
            select number, event_id, sum(size) over (order by number) - size as size_before
            from (select * from stream_outbox order by number limit %d) first),
        taken as (
            delete from stream_outbox
            where (number, event_id) in (select number, event_id from oldest where size_before < 2097152)
            returning event_id)
        select body from event where id = any(array(select event_id from taken))
          and not exists (select from withdrawal
                          where withdrawal.source = event.source and event.received_at between since and until)
        order by received_at, number for key share""".formatted(BATCH_SIZE);

    private static final String COUNT_DROPPED = """
        update receiver_stream set dropped = dropped + more from unnest($1::text[], $2::int[]) counted (id, more)
        where receiver_stream.id = counted.id""";

    /**
     * An event that may go out.
     *
     * @param subject null if no valid SET can carry the event. Its deliveries are then skipped, with the reason.
     */
    private record Outgoing(
            SecurityEvent event, String type, @Nullable Subject subject, String digest) {
        static Outgoing of(SecurityEvent event) {
            try {
                StrictEvent strict = StrictEvent.of(event, false).forInteropProfile(event);
                return new Outgoing(
                        event,
                        strict.type(),
                        Subject.read(strict.subject(), "sub_id"),
                        Digest.hex(
                                strict.txn(),
                                strict.type(),
                                Json.canonical(strict.subject()),
                                Json.canonical(strict.data())));
            } catch (MalformedException e) {
                return new Outgoing(
                        event, StrictEvent.typeOf(event), null, event.id().toString());
            }
        }
    }

    private final Database database;
    private final ReceiverRegistry receivers;
    private final StreamSubjectStore subjects;
    private final StreamDeliveries deliveries;
    private final PushDispatcher pushes;
    private final PollWaiters polls;
    private final TransmitterMetrics metrics;
    private final RecurringTask task;
    private final Uni<Boolean> drain = Batcher.sharedFreshRead(() -> drain(MAX_BATCHES_PER_DRAIN));

    FanOut(
            Database database,
            ReceiverRegistry receivers,
            StreamSubjectStore subjects,
            StreamDeliveries deliveries,
            PushDispatcher pushes,
            PollWaiters polls,
            TransmitterMetrics metrics,
            Vertx vertx) {
        this.database = database;
        this.receivers = receivers;
        this.subjects = subjects;
        this.deliveries = deliveries;
        this.pushes = pushes;
        this.polls = polls;
        this.metrics = metrics;
        this.task =
                new RecurringTask(vertx, "Adding events to streams", Backoff.LOCAL, () -> drain.map(this::delayAfter));
    }

    void start(@Observes StartupEvent event) {
        task.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        task.stop();
    }

    /**
     * Adds the events that are stored by now, unless thousands are waiting. Call this before changing a stream, so that
     * the change applies only to later events.
     */
    public Uni<Void> catchUp() {
        return drain.onFailure(failure -> !(failure instanceof UnavailableException))
                .transform(failure -> new UnavailableException("the database is not available", failure))
                .invoke(task::wake)
                .replaceWithVoid();
    }

    private Duration delayAfter(boolean isDrained) {
        if (!isDrained) {
            return Duration.ZERO;
        }
        return receivers.cached().isEmpty() ? IDLE_INTERVAL : INTERVAL;
    }

    /** Returns whether every event that was in the outbox at the start has been added. */
    private Uni<Boolean> drain(int batches) {
        return database.list(row -> row.getLong(0), "select coalesce(max(number), 0) from stream_outbox")
                .chain(newest -> newest.get(0) == 0 ? Unis.now(true) : drainUpTo(newest.get(0), batches));
    }

    private Uni<Boolean> drainUpTo(long newest, int batches) {
        return database.transaction(
                        TRANSACTION_TIMEOUT,
                        transaction -> addBatch(transaction)
                                .chain(() -> transaction
                                        .preparedQuery("select 1 from stream_outbox where number <= $1 limit 1")
                                        .execute(Database.tuple(newest))))
                .invoke(pushes::wake)
                .invoke(polls::wake)
                .chain(left ->
                        left.size() == 0 || batches == 1 ? Unis.now(left.size() == 0) : drainUpTo(newest, batches - 1));
    }

    private Uni<Void> addBatch(SqlClient transaction) {
        return transaction
                .query(LOCK)
                .execute()
                .chain(() -> transaction.query(TAKE).execute())
                .chain(rows -> Unis.onWorker(
                        () -> rows.stream().flatMap(FanOut::outgoingOf).toList()))
                .chain(events -> events.isEmpty() ? Unis.done() : add(transaction, events));
    }

    private static Stream<Outgoing> outgoingOf(Row row) {
        try {
            SecurityEvent event = StoredEvent.read(row.getString(0)).event();
            return event.observeOnly() ? Stream.empty() : Stream.of(Outgoing.of(event));
        } catch (RuntimeException e) {
            // One such event must not stop every stream.
            LOG.errorf("A stored event cannot be read, and goes to no stream: %s", Text.rootCauseMessage(e));
            return Stream.empty();
        }
    }

    private Uni<Void> add(SqlClient transaction, List<Outgoing> events) {
        Map<UUID, Subject> subjectsByEvent = new HashMap<>();
        events.forEach(each -> Optional.ofNullable(each.subject())
                .ifPresent(subject -> subjectsByEvent.put(each.event().id(), subject)));
        return receivers
                .fresh()
                .chain(() -> subjects.findRemoved(transaction, subjectsByEvent))
                .chain(removed -> transaction
                        .preparedQuery("select * from receiver_stream")
                        .execute()
                        .chain(rows -> Unis.onWorker(() -> select(
                                events, rows.stream().map(OutboundStream::of).toList(), removed))))
                .call(byIsDisabled -> deliveries.add(transaction, byIsDisabled.getOrDefault(false, List.of()), null))
                .chain(byIsDisabled -> countDropped(transaction, byIsDisabled.getOrDefault(true, List.of())));
    }

    /** Returns the deliveries of the events, grouped by whether their stream is disabled. */
    private Map<Boolean, List<StreamDeliveries.Addition>> select(
            List<Outgoing> events, List<OutboundStream> streams, Set<StreamSubjectStore.Removed> removed) {
        return events.stream()
                .flatMap(outgoing -> streams.stream()
                        .filter(stream -> gets(stream, outgoing)
                                && !removed.contains(new StreamSubjectStore.Removed(
                                        outgoing.event().id(), stream.id())))
                        .map(stream -> new StreamDeliveries.Addition(
                                Digest.uuid(stream.id(), outgoing.digest()), outgoing.event(), stream)))
                .collect(Collectors.partitioningBy(each -> each.stream().status() == OutboundStream.Status.DISABLED));
    }

    /** Only another replica's file may have the receiver. The replica that sends a SET applies its settings anyway. */
    private boolean gets(OutboundStream stream, Outgoing outgoing) {
        Receiver receiver = receivers.named(stream.receiver());
        return stream.hasRequested(outgoing.type())
                && outgoing.event().receivedAt().isAfter(stream.createdAt().minus(CLOCK_MARGIN))
                && (receiver == null || receiver.mayGet(outgoing.event()));
    }

    private Uni<Void> countDropped(SqlClient transaction, List<StreamDeliveries.Addition> dropped) {
        Map<String, Integer> counts = new HashMap<>();
        for (StreamDeliveries.Addition each : dropped) {
            counts.merge(each.stream().id(), 1, Integer::sum);
            metrics.countDropped(each.stream().receiver(), TransmitterMetrics.DropReason.DISABLED, 1);
        }
        return counts.isEmpty()
                ? Unis.done()
                : transaction
                        .preparedQuery(COUNT_DROPPED)
                        .execute(Database.tuple(
                                counts.keySet().toArray(String[]::new),
                                counts.values().toArray(Integer[]::new)))
                        .replaceWithVoid();
    }
}
