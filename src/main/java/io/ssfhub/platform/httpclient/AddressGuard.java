package io.ssfhub.platform.httpclient;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Unis;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Decides which IP addresses an outbound request may connect to, to prevent server-side request forgery. The guard
 * resolves the host name and returns the exact IP address that it approved. This prevents DNS rebinding, where a name
 * resolves to one address for the check and to another for the connection.
 */
final class AddressGuard {
    /** Resolves a host name. Implementations may block. */
    interface Resolver {
        InetAddress[] resolve(String host) throws UnknownHostException;
    }

    /** Where to connect for a URL. */
    sealed interface Route {
        /** Connect directly to this IP address. */
        record Direct(InetAddress address) implements Route {}

        /** Connect to the proxy at this IP address. The proxy resolves the target's host name itself. */
        record Proxied(URI proxy, InetAddress address) implements Route {}
    }

    private static final int MAX_WAITING_LOOKUPS = 64;

    private final NetworkPolicy policy;
    private final Proxies proxies;
    private final Resolver resolver;
    private final AtomicInteger failures = new AtomicInteger();
    private final Map<URI, AddressRange> issuerRanges = new ConcurrentHashMap<>();

    // The thread exists only while it has work, so the executor needs no shutdown.
    private final Executor untrustedLookups =
            new ThreadPoolExecutor(0, 1, 30, TimeUnit.SECONDS, new ArrayBlockingQueue<>(MAX_WAITING_LOOKUPS), work -> {
                Thread thread = new Thread(work, "dns-lookup");
                thread.setDaemon(true);
                return thread;
            });

    AddressGuard(NetworkPolicy policy, Proxies proxies, Resolver resolver) {
        this.policy = policy;
        this.proxies = proxies;
        this.resolver = resolver;
    }

    /**
     * Runs {@link #route} on another thread. Another party can make the lookup of its URL slow, so such lookups take
     * turns on a thread of their own, and leave the shared worker pool free.
     */
    Uni<Route> routeAsync(URI url) {
        return policy.hasOnlyUntrustedUrls()
                ? Uni.createFrom().item(() -> route(url)).runSubscriptionOn(untrustedLookups)
                : Unis.onWorker(() -> route(url));
    }

    /** Checks the URL against the network policy and returns where to connect. Blocks during the DNS lookup. */
    Route route(URI url) {
        URI proxy = proxies.forUrl(url, policy.proxy());
        InetAddress[] addresses;
        try {
            addresses = resolver.resolve(url.getHost());
        } catch (UnknownHostException e) {
            if (proxy == null) {
                throw new OutboundException(
                        url, "the name " + url.getHost() + " is not known to DNS", "Check the address.");
            }
            if (policy.hasOnlyUntrustedUrls() && !policy.allowPrivateAddresses()) {
                throw new OutboundException(
                        url,
                        "the name " + url.getHost() + " is not known to DNS, so its address cannot be checked",
                        "If only the proxy can resolve it, set allow_private_addresses.");
            }
            // Behind a proxy, external host names often cannot be resolved locally.
            requireTls(url, AddressRange.PUBLIC);
            return viaProxy(proxy, url);
        }
        for (InetAddress address : addresses) {
            requireAllowed(url, address);
        }
        if (proxy != null) {
            // The proxy does its own DNS lookup, so the local result does not prove where the request goes. The result
            // is recorded only if the host is an IP literal or localhost.
            if (Urls.hasLoopbackHost(url) || url.getHost().matches("[\\d.]+|\\[.*")) {
                recordResponse(url, new Route.Direct(addresses[0]));
            }
            return viaProxy(proxy, url);
        }
        return new Route.Direct(selectAddress(addresses));
    }

    /** Resolves the proxy's host name here, because Vert.x would resolve it on an event loop. */
    private Route viaProxy(URI proxy, URI url) {
        try {
            return new Route.Proxied(proxy, selectAddress(resolver.resolve(proxy.getHost())));
        } catch (UnknownHostException e) {
            throw new OutboundException(url, "the proxy's name is not known to DNS", "Check the proxy's address.");
        }
    }

    private InetAddress selectAddress(InetAddress[] addresses) {
        return addresses[Math.floorMod(failures.get(), addresses.length)];
    }

    private void requireAllowed(URI url, InetAddress address) {
        AddressRange range = AddressRange.of(address);
        if (range != AddressRange.PUBLIC
                && !policy.allowPrivateAddresses()
                && findSameOrigin(policy.configuredUrls(), url).isEmpty()
                && !issuerRanges.containsValue(range)) {
            throw new OutboundException(
                    url,
                    "its address " + address.getHostAddress() + " is " + range.description()
                            + ", and the issuer's is not",
                    "If that is meant, set allow_private_addresses on the source.");
        }
        requireTls(url, range);
    }

    private void requireTls(URI url, AddressRange range) {
        if (!Urls.isTls(url) && range != AddressRange.LOOPBACK && !policy.allowHttp()) {
            throw new OutboundException(
                    url, "http is for loopback addresses only", "Use https, or set allow_http on the source.");
        }
    }

    /**
     * Records the address range of the issuer after the issuer has responded. Other URLs in that range are then
     * allowed. With TLS, a response requires the issuer's certificate, so an issuer cannot gain access to a range by
     * pointing its DNS name there.
     */
    void recordResponse(URI url, Route route) {
        if (route instanceof Route.Direct direct) {
            findSameOrigin(policy.issuerUrls(), url)
                    .ifPresent(issuerUrl -> issuerRanges.put(issuerUrl, AddressRange.of(direct.address())));
        }
    }

    /** Records a connection failure, so that the next request tries the host's next IP address. */
    void recordFailure() {
        failures.incrementAndGet();
    }

    private static Optional<URI> findSameOrigin(List<URI> configured, URI url) {
        return configured.stream()
                .filter(candidate -> Urls.sameOrigin(candidate, url))
                .findFirst();
    }
}
