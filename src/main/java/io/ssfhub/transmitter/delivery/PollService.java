package io.ssfhub.transmitter.delivery;

import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.action.delivery.DeliveryState;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverRegistry;
import io.ssfhub.transmitter.receiver.ReceiverRequests;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Serves polls (RFC 8936). A poll returns the stream's oldest SETs that are not acknowledged, so a lost response loses
 * nothing, the order holds, and any replica can serve the next poll.
 */
@Singleton
public final class PollService {
    /** Shorter than the 30 seconds after which common proxies and clients give up. */
    private static final Duration LONG_POLL_TIMEOUT = Duration.ofSeconds(25);

    /** The signed SETs by {@code jti}, oldest first. */
    public record Polled(Map<UUID, Secret> sets, boolean moreAvailable) {}

    private record Snapshot(Receiver receiver, OutboundStream stream, StreamDeliveries.Page page) {}

    /** What one turn of a poll found. The response is null if the poll has to wait. */
    private record Turn(OutboundStream stream, @Nullable Polled response) {}

    private final Database database;
    private final ReceiverRegistry receivers;
    private final ReceiverRequests requests;
    private final OutboundStreamStore streams;
    private final StreamDeliveries deliveries;
    private final SetSigner signer;
    private final PollWaiters waiters;

    PollService(
            Database database,
            ReceiverRegistry receivers,
            ReceiverRequests requests,
            OutboundStreamStore streams,
            StreamDeliveries deliveries,
            SetSigner signer,
            PollWaiters waiters) {
        this.database = database;
        this.receivers = receivers;
        this.requests = requests;
        this.streams = streams;
        this.deliveries = deliveries;
        this.signer = signer;
        this.waiters = waiters;
    }

    /**
     * Serves a poll.
     *
     * @param caller authenticates the receiver. It runs again after a wait, because the token may have been replaced.
     */
    public Uni<Polled> poll(Uni<Receiver> caller, Receiver receiver, String streamId, PollRequest request) {
        return respond(caller, receiver, streamId, request, System.nanoTime() + LONG_POLL_TIMEOUT.toNanos());
    }

    /** A page is read and signed in one turn, so a receiver has one page in memory and one SET at the signer. */
    private Uni<Polled> respond(
            Uni<Receiver> caller, Receiver receiver, String streamId, PollRequest request, long deadlineNanos) {
        return requests.inTurn(
                        receiver,
                        () -> streams.find(receiver.name(), streamId)
                                .invoke(PollService::requirePolled)
                                .call(stream -> acknowledge(stream, request.outcomes()))
                                .chain(stream -> snapshot(stream, request.maxEvents()))
                                .chain(found -> waits(request, found.page(), deadlineNanos)
                                        ? Unis.now(new Turn(found.stream(), null))
                                        : send(found).map(polled -> new Turn(found.stream(), polled))))
                .chain(turn -> turn.response() != null
                        ? Unis.now(turn.response())
                        : waiters.await(receiver, turn.stream(), timeUntil(deadlineNanos))
                                .chain(() -> caller)
                                .chain(current -> respond(
                                        caller,
                                        current,
                                        streamId,
                                        new PollRequest(request.maxEvents(), false, Map.of()),
                                        deadlineNanos)));
    }

    /** A long poll also waits while its SETs were just sent, or a receiver that acknowledges later would spin. */
    private static boolean waits(PollRequest request, StreamDeliveries.Page page, long deadlineNanos) {
        return !request.returnImmediately()
                && request.maxEvents() > 0
                && deadlineNanos - System.nanoTime() > 0
                && page.sets().stream().allMatch(PendingSet::wasJustSent)
                && !PollWaiters.isShuttingDown();
    }

    private static Duration timeUntil(long deadlineNanos) {
        return Duration.ofMillis(Math.max(1, (deadlineNanos - System.nanoTime()) / 1_000_000));
    }

    private static void requirePolled(OutboundStream stream) {
        if (stream.method() != DeliveryMethod.POLL) {
            throw new ProblemException(400, "this stream's events are pushed; change its delivery method to poll it");
        }
    }

    private Uni<?> acknowledge(OutboundStream stream, Map<UUID, DeliveryOutcome> outcomes) {
        return finish(stream, outcomes)
                .call(stored -> stored.stream().anyMatch(each -> each.state() == DeliveryState.DELIVERED)
                        ? database.execute("update receiver_stream set delivered_at = now() where id = $1", stream.id())
                        : Unis.done());
    }

    /** The receiver is reloaded after the SETs are read, so that each SET meets settings at least as new as itself. */
    private Uni<Snapshot> snapshot(OutboundStream stream, int maxEvents) {
        return deliveries
                .pages(Map.of(stream.id(), maxEvents))
                .chain(pages -> receivers
                        .find(stream.receiver())
                        .map(current -> new Snapshot(current.item(), stream, requireNonNull(pages.get(stream.id())))));
    }

    private Uni<Polled> send(Snapshot found) {
        Map<UUID, Secret> sets = new LinkedHashMap<>();
        Map<UUID, DeliveryOutcome> skipped = new HashMap<>();
        Polled polled = new Polled(sets, found.page().hasMore());
        if (found.page().sets().isEmpty()) {
            return Unis.now(polled);
        }
        return signer.key()
                .chain(key -> Unis.runSequentially(
                        found.page().sets(),
                        pending -> signer.sign(found.receiver(), found.stream(), pending, key)
                                .invoke(result -> {
                                    if (result instanceof SetSigner.Result.Signed signed) {
                                        sets.put(pending.id(), signed.set());
                                    } else if (result instanceof SetSigner.Result.Skipped unsent) {
                                        skipped.put(pending.id(), unsent.outcome());
                                    }
                                })))
                .chain(() -> finish(found.stream(), skipped))
                .chain(() -> deliveries.markSent(sets.keySet()))
                .replaceWith(polled);
    }

    private Uni<List<StreamDeliveries.Attempt>> finish(OutboundStream stream, Map<UUID, DeliveryOutcome> outcomes) {
        return deliveries.finish(
                outcomes.entrySet().stream()
                        .map(each -> new StreamDeliveries.Attempt(stream, each.getKey(), each.getValue()))
                        .toList(),
                DeliveryMethod.POLL);
    }
}
