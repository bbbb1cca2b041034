package io.ssfhub.platform.httpclient;

import io.ssfhub.platform.async.ConcurrencyLimit;
import io.ssfhub.platform.config.HubConfig;
import io.vertx.core.Vertx;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/** Creates an {@link OutboundClient} for each remote party that the hub calls. */
@Singleton
public final class OutboundClientFactory {
    private final Vertx vertx;
    private final Duration timeout;
    private final Proxies proxies;
    private final X509ExtendedTrustManager systemTrust;
    private final @Nullable ConcurrencyLimit limit;

    @Inject
    OutboundClientFactory(Vertx vertx, HubConfig config) {
        this.vertx = vertx;
        this.timeout = config.outbound().timeout();
        this.proxies = Proxies.of(config.outbound());
        this.systemTrust = Tls.trustManagerFor(List.of());
        this.limit = null;
    }

    private OutboundClientFactory(OutboundClientFactory base, ConcurrencyLimit limit) {
        this.vertx = base.vertx;
        this.timeout = base.timeout;
        this.proxies = base.proxies;
        this.systemTrust = base.systemTrust;
        this.limit = limit;
    }

    /** Returns a factory whose clients together have at most this many requests in progress. */
    public OutboundClientFactory limitedTo(int maxConcurrentRequests) {
        return new OutboundClientFactory(this, new ConcurrencyLimit(maxConcurrentRequests));
    }

    public OutboundClient open(NetworkPolicy policy) {
        // A revocation lookup is part of another request, so it must not wait for that request to finish.
        OutboundClient revocationClient = open(policy.forRevocationLookups(), null, null);
        return open(policy, revocationClient, limit);
    }

    private OutboundClient open(
            NetworkPolicy policy, @Nullable OutboundClient revocationClient, @Nullable ConcurrencyLimit sharedLimit) {
        return new OutboundClient(
                vertx,
                new AddressGuard(policy, proxies, InetAddress::getAllByName),
                new Tls(policy, systemTrust, revocationClient),
                timeout,
                sharedLimit);
    }
}
