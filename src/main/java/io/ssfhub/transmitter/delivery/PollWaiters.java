package io.ssfhub.transmitter.delivery;

import io.quarkus.runtime.Application;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverException;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Holds the long polls of this replica. One query, several times a second, finds the streams that have something new,
 * whichever replica added it. A waiting poll takes no thread and no database connection.
 */
@Singleton
public final class PollWaiters {
    private static final Duration INTERVAL = Duration.ofMillis(250);
    private static final String SELECT_IDLE = """
        select id from receiver_stream stream
        where id = any($1) and sealed is null and (select true %s and not %s order by due_at limit 1) is null
        """.formatted(StreamDeliveries.SENDABLE, StreamDeliveries.WAS_JUST_SENT);

    private record Waiter(OutboundStream stream, UniEmitter<? super Void> poll) {}

    private final Database database;
    private final RecurringTask task;
    private final Set<Waiter> waiters = ConcurrentHashMap.newKeySet();

    PollWaiters(Database database, TransmitterMetrics metrics, Vertx vertx) {
        this.database = database;
        this.task = new RecurringTask(vertx, "Long polls", Backoff.LOCAL, this::step);
        metrics.watchOpenPolls(waiters);
    }

    void start(@Observes StartupEvent event) {
        wake();
    }

    void stop(@Observes ShutdownEvent event) {
        task.stop();
    }

    /** Looks for new SETs now, instead of at the next interval. */
    public void wake() {
        task.wake();
    }

    /**
     * A graceful shutdown waits for open requests before it fires any event, so long polls have to notice it
     * themselves.
     */
    static boolean isShuttingDown() {
        Application application = Application.currentApplication();
        return application != null && !application.isStarted();
    }

    /**
     * Completes when the stream has something new or has been deleted, or after the timeout. Fails with status 429 if
     * the receiver has too many polls waiting.
     */
    Uni<Void> await(Receiver receiver, OutboundStream stream, Duration timeout) {
        return Uni.createFrom()
                .<Void>emitter(poll -> {
                    Waiter waiter = new Waiter(stream, poll);
                    if (add(waiter, receiver.limits().openPolls())) {
                        poll.onTermination(() -> waiters.remove(waiter));
                    } else {
                        poll.fail(ReceiverException.tooManyRequests(
                                "this receiver has reached its limit of "
                                        + receiver.limits().openPolls() + " open polls (max_open_polls)",
                                Duration.ofSeconds(1)));
                    }
                })
                .ifNoItem()
                .after(timeout)
                .recoverWithUni(Unis.done());
    }

    private synchronized boolean add(Waiter waiter, int limit) {
        String receiver = waiter.stream().receiver();
        return waiters.stream()
                                .filter(other -> other.stream().receiver().equals(receiver))
                                .count()
                        < limit
                && waiters.add(waiter);
    }

    private Uni<Duration> step() {
        List<Waiter> waiting = List.copyOf(waiters);
        Uni<List<String>> idle = waiting.isEmpty() || isShuttingDown()
                ? Unis.now(List.of())
                : database.list(row -> row.getString(0), SELECT_IDLE, (Object) waiting.stream()
                        .map(waiter -> waiter.stream().id())
                        .distinct()
                        .toArray(String[]::new));
        return idle.map(Set::copyOf)
                .invoke(ids -> waiting.stream()
                        .filter(waiter -> !ids.contains(waiter.stream().id()) && waiters.remove(waiter))
                        .forEach(waiter -> waiter.poll().complete(null)))
                .replaceWith(INTERVAL);
    }
}
