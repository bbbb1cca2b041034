package io.ssfhub.transmitter.delivery;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.action.connector.StrictEvent;
import io.ssfhub.action.delivery.EventOrigins;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.platform.keys.HubKey;
import io.ssfhub.platform.keys.HubKeyStore;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.platform.keys.Jwts;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.stream.OutboundStream;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Turns a waiting delivery into a signed SET. SETs are signed when they are sent and are not stored, so they follow a
 * key rotation, an erasure and a change of the receiver's settings.
 */
@Singleton
public final class SetSigner {
    /** The CAEP Interoperability Profile §2.6 allows no other algorithm. */
    private static final String ALGORITHM = "RS256";

    /** A SET, or the reason why the delivery is skipped. */
    sealed interface Result {
        record Signed(Secret set) implements Result {}

        record Skipped(DeliveryOutcome outcome) implements Result {}
    }

    private final HubKeyStore keys;
    private final EventOrigins origins;
    private final TransmitterMetrics metrics;
    private final Clock clock;
    private final String issuer;

    /** Signing takes at most half of the processors, so that a backlog leaves room for events and checks. */
    private final ExecutorService threads =
            Executors.newFixedThreadPool(Math.max(1, Runtime.getRuntime().availableProcessors() / 2), work -> {
                Thread thread = new Thread(work, "set-signer");
                thread.setDaemon(true);
                return thread;
            });

    SetSigner(HubKeyStore keys, EventOrigins origins, TransmitterMetrics metrics, Clock clock, HubConfig config) {
        this.keys = keys;
        this.origins = origins;
        this.metrics = metrics;
        this.clock = clock;
        this.issuer = Urls.withoutTrailingSlash(config.publicUrl());
    }

    @PreDestroy
    void close() {
        threads.shutdown();
    }

    /** Returns the active signing key. Fails with an {@link UnavailableException} if it is not for RS256. */
    public Uni<HubKey> key() {
        return keys.active(HubKey.Use.SIG).invoke(key -> {
            if (!Jwks.algorithm(key.pair()).equals(ALGORITHM)) {
                throw new UnavailableException("streams need an RS256 signing key, and the hub's is "
                        + Jwks.algorithm(key.pair()) + "; SETs wait until the operator rotates it");
            }
        });
    }

    Uni<Result> sign(Receiver receiver, OutboundStream stream, PendingSet pending, HubKey key) {
        return Uni.createFrom()
                .item(() -> signNow(receiver, stream, pending, key))
                .runSubscriptionOn(threads);
    }

    private Result signNow(Receiver receiver, OutboundStream stream, PendingSet pending, HubKey key) {
        SecurityEvent event = pending.event();
        boolean isOwn = SingleStreamEvents.isOwn(event);
        if (!isOwn && !(receiver.mayGet(event) && stream.hasRequested(StrictEvent.typeOf(event)))) {
            return new Result.Skipped(
                    DeliveryOutcome.skipped("the receiver's or the stream's settings exclude this event"));
        }
        try {
            StrictEvent strict = isOwn ? SingleStreamEvents.convert(event) : receiver.convert(event, origins.of(event));
            ObjectNode claims = strict.claims(issuer, receiver.audience(), pending.id(), clock.instant());
            long start = System.nanoTime();
            Secret set = Jwts.sign(claims, key.pair(), header -> header.header("typ", "secevent+jwt"));
            metrics.signing().record(Duration.ofNanos(System.nanoTime() - start));
            return new Result.Signed(set);
        } catch (RuntimeException e) {
            // The cause is in the event, so a retry would only hold up the stream.
            return new Result.Skipped(DeliveryOutcome.skipped(Text.rootCauseMessage(e)));
        }
    }
}
