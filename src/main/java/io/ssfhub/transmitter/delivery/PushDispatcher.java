package io.ssfhub.transmitter.delivery;

import static java.util.Objects.requireNonNull;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.httpclient.OutboundClient;
import io.ssfhub.platform.httpclient.OutboundClientFactory;
import io.ssfhub.platform.keys.HubKey;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverRegistry;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;

/**
 * Schedules the rounds of all push streams. One recurring task stores the outcomes of finished rounds and starts new
 * ones, with one statement each for all streams, so it takes one database connection. Every stream has its own HTTP
 * client, and no round waits for another.
 */
@Singleton
public final class PushDispatcher {
    private static final Logger LOG = Logger.getLogger(PushDispatcher.class);
    private static final int PAGE_SIZE = 100;
    private static final int PAGE_SIZE_WHILE_FAILING = 16;
    private static final Duration INTERVAL = Duration.ofMillis(250);
    private static final Duration CLIENT_IDLE_TIME = Duration.ofMinutes(1);
    private static final Duration SHUTDOWN_GRACE = Duration.ofSeconds(3);

    private record Client(Secret receiverSettings, OutboundClient http, long usedNanos) {}

    private final ReceiverRegistry receivers;
    private final OutboundStreamStore streams;
    private final PushLeases leases;
    private final StreamDeliveries deliveries;
    private final SetSigner signer;
    private final OutboundClientFactory clientFactory;
    private final RecurringTask task;
    private final Map<String, Client> clients = new ConcurrentHashMap<>();

    /** The IDs of the streams that have a round, from its start until its outcomes are stored. */
    private final Set<String> running = ConcurrentHashMap.newKeySet();

    private final Map<String, PushRound.Result> finished = new ConcurrentHashMap<>();
    private final CompletableFuture<Boolean> drained = new CompletableFuture<>();
    private volatile boolean stopping;

    PushDispatcher(
            ReceiverRegistry receivers,
            OutboundStreamStore streams,
            PushLeases leases,
            StreamDeliveries deliveries,
            SetSigner signer,
            OutboundClientFactory clientFactory,
            Vertx vertx) {
        this.receivers = receivers;
        this.streams = streams;
        this.leases = leases;
        this.deliveries = deliveries;
        this.signer = signer;
        this.clientFactory = clientFactory;
        this.task = new RecurringTask(vertx, "Pushing to streams", Backoff.LOCAL, this::step);
    }

    void start(@Observes StartupEvent event) {
        wake();
    }

    /**
     * Waits briefly for the rounds to end, because another replica can take over a stream only then, or after its
     * lease.
     */
    void stop(@Observes @Priority(1) ShutdownEvent event) {
        stopping = true;
        wake();
        if (!running.isEmpty()) {
            drained.completeOnTimeout(false, SHUTDOWN_GRACE.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        }
        task.stop();
        clients.values().forEach(client -> client.http().close());
    }

    /** Looks for SETs to push now, instead of at the next interval. */
    public void wake() {
        task.wake();
    }

    private Uni<Duration> step() {
        List<PushRound.Result> done = List.copyOf(finished.values());
        return deliveries
                .finish(
                        done.stream()
                                .flatMap(round -> round.attempts().stream())
                                .toList(),
                        DeliveryMethod.PUSH)
                .chain(() -> leases.release(done))
                .invoke(() -> done.forEach(this::forget))
                .invoke(this::closeIdleClients)
                .chain(() ->
                        leases.claim(stopping ? Set.of() : receivers.cached().keySet(), Set.copyOf(running)))
                .call(claimed -> claimed.isEmpty() ? Unis.done() : startRounds(claimed))
                .replaceWith(INTERVAL);
    }

    private void forget(PushRound.Result round) {
        OutboundStream stream = round.stream();
        finished.remove(stream.id());
        running.remove(stream.id());
        if (round.failure() != null && stream.failure() == null) {
            LOG.warnf(
                    "Stream %s of the receiver %s: %s",
                    stream.id(), stream.receiver(), round.failure().detail());
        } else if (round.failure() == null && stream.failure() != null) {
            LOG.infof("Stream %s of the receiver %s: working again", stream.id(), stream.receiver());
        }
        if (stopping && running.isEmpty()) {
            drained.complete(true);
        }
    }

    /**
     * The receivers are reloaded after the SETs are read, so that each SET meets settings at least as new as itself.
     */
    private Uni<?> startRounds(List<OutboundStream> claimed) {
        Uni<HubKey> key = signer.key().memoize().indefinitely();
        Uni<Map<String, StreamDeliveries.Page>> pages = deliveries
                .pages(claimed.stream()
                        .collect(Collectors.toMap(
                                OutboundStream::id,
                                stream -> stream.failures() == 0 ? PAGE_SIZE : PAGE_SIZE_WHILE_FAILING)))
                .call(receivers::fresh)
                .memoize()
                .indefinitely();
        for (OutboundStream stream : claimed) {
            running.add(stream.id());
            pages.chain(all -> key.chain(active -> round(stream, requireNonNull(all.get(stream.id())), active)))
                    .onFailure()
                    .recoverWithItem(failure -> new PushRound.Result(
                            stream, List.of(), DeliveryOutcome.ofFailure(failure), Duration.ZERO, false))
                    .subscribe()
                    .with(round -> {
                        finished.put(stream.id(), round);
                        // Otherwise the outcomes wait for the next step, which then stores those of many rounds.
                        if (round.hasMore() || stopping) {
                            wake();
                        }
                    });
        }
        return pages;
    }

    private Uni<PushRound.Result> round(OutboundStream stream, StreamDeliveries.Page page, HubKey key) {
        Receiver receiver = receivers.named(stream.receiver());
        if (receiver == null) {
            return Unis.now(new PushRound.Result(stream, List.of(), null, Duration.ZERO, false));
        }
        return new PushRound(
                        stream,
                        requireNonNull(streams.pushEndpointOf(stream)),
                        clientOf(stream, receiver),
                        pending -> signer.sign(receiver, stream, pending, key))
                .run(page);
    }

    private OutboundClient clientOf(OutboundStream stream, Receiver receiver) {
        Client known = clients.get(stream.id());
        if (known != null && !known.receiverSettings().equals(receiver.settingsJson())) {
            known.http().close();
            known = null;
        }
        OutboundClient http = known == null ? clientFactory.open(receiver.network()) : known.http();
        clients.put(stream.id(), new Client(receiver.settingsJson(), http, System.nanoTime()));
        return http;
    }

    private void closeIdleClients() {
        clients.forEach((stream, client) -> {
            if (!running.contains(stream) && System.nanoTime() - client.usedNanos() > CLIENT_IDLE_TIME.toNanos()) {
                clients.remove(stream);
                client.http().close();
            }
        });
    }
}
