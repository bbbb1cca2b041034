package io.ssfhub.platform.httpclient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.httpclient.AddressGuard.Route;
import io.ssfhub.platform.httpclient.NetworkPolicy.RevocationCheck;
import io.ssfhub.support.FakeTransmitter;
import io.vertx.core.Vertx;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Uses a mock DNS resolver. The only real connection is to a server on the loopback address. */
class AddressGuardUnitTest {
    private static final URI ISSUER = URI.create("https://idp.test");
    private static final URI DISCOVERED = URI.create("https://keys.test/jwks");
    private static final URI CONFIGURED = URI.create("https://token.test");
    private static final String PUBLIC = "203.0.113.7";

    private final Map<String, List<String>> dns =
            new HashMap<>(Map.of("idp.test", List.of(PUBLIC), "proxy.test", List.of("10.0.0.9")));
    private final AtomicInteger lookups = new AtomicInteger();
    private Proxies proxies = new Proxies(null, List.of());

    @ParameterizedTest
    @CsvSource({
        "127.0.0.1,loopback",
        "127.9.9.9,loopback",
        "0.0.0.0,loopback",
        "::1,loopback",
        "::,loopback",
        "::ffff:127.0.0.1,loopback",
        "169.254.1.1,link-local",
        "fe80::1,link-local",
        "64:ff9b::a9fe:101,link-local",
        "10.0.0.1,private",
        "172.31.0.1,private",
        "192.168.0.1,private",
        "100.64.0.1,private",
        "198.18.0.1,private",
        "224.0.0.1,private",
        "255.255.255.255,private",
        "fd00::1,private",
        "2002:a00:1::,private",
        "::10.0.0.1,private"
    })
    void publicIssuerCannotReferToInternalIpAddress(String address, String zone) {
        AddressGuard guard = afterIssuerResponded(guard(false, false));
        dns.put("keys.test", List.of(PUBLIC, address));

        assertThatThrownBy(() -> guard.route(DISCOVERED))
                .hasMessageContaining("is " + zone + ", and the issuer's is not");
        assertThat(guard(false, true).route(DISCOVERED)).isInstanceOf(Route.Direct.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"172.32.0.1", "100.128.0.1", "198.51.100.1", "2001:db8::1", "64:ff9b::cb00:7107"})
    void aPublicAddressIsAllowed(String address) throws Exception {
        dns.put("keys.test", List.of(address));

        assertThat(guard(false, false).route(DISCOVERED)).isEqualTo(new Route.Direct(InetAddress.getByName(address)));
    }

    @Test
    void privateIssuerAllowsOnlyItsOwnAddressZone() {
        dns.put("idp.test", List.of("10.0.0.1"));
        AddressGuard guard = afterIssuerResponded(guard(false, false));

        dns.put("keys.test", List.of("192.168.0.1"));
        assertThat(guard.route(DISCOVERED)).isInstanceOf(Route.Direct.class);
        dns.put("keys.test", List.of("169.254.1.1"));
        assertThatThrownBy(() -> guard.route(DISCOVERED)).hasMessageContaining("link-local");
    }

    @Test
    void dnsRebindingOfIssuerDoesNotAllowPrivateAddresses() {
        AddressGuard guard = afterIssuerResponded(guard(false, false));
        dns.put("idp.test", List.of("10.0.0.1"));
        dns.put("keys.test", List.of("10.0.0.2"));
        guard.route(ISSUER);

        assertThatThrownBy(() -> guard.route(DISCOVERED)).hasMessageContaining("private");
        assertThatThrownBy(() -> guard.route(URI.create("https://idp.test:8443/")))
                .hasMessageContaining("private");
    }

    @Test
    void otherConfiguredUrlOrProxiedIssuerDoesNotAllowPrivateAddresses() {
        dns.putAll(Map.of(
                "idp.test", List.of("10.0.0.1"), "token.test", List.of("10.0.0.2"), "keys.test", List.of("10.0.0.3")));
        AddressGuard direct = guard(false, false);
        direct.recordResponse(CONFIGURED, direct.route(CONFIGURED));
        proxies = new Proxies(URI.create("http://proxy.test:3128"), List.of());
        AddressGuard proxied = afterIssuerResponded(guard(false, false));

        assertThatThrownBy(() -> direct.route(DISCOVERED)).hasMessageContaining("private");
        assertThatThrownBy(() -> proxied.route(DISCOVERED)).hasMessageContaining("private");
    }

    @Test
    void httpIsLimitedToLoopbackUnlessSourceAllowsIt() {
        URI plain = URI.create("http://idp.test/jwks");

        assertThatThrownBy(() -> guard(false, true).route(plain)).hasMessageContaining("http is for loopback");
        assertThat(guard(true, false).route(plain)).isInstanceOf(Route.Direct.class);
    }

    @Test
    void globalProxyIsBypassedForExemptDomainsAndAddressCheckStillApplies() throws Exception {
        URI proxy = URI.create("http://proxy.test:3128");
        Route proxied = new Route.Proxied(proxy, InetAddress.getByName("10.0.0.9"));
        proxies = new Proxies(proxy, List.of(".corp.test"));
        dns.putAll(Map.of("keys.test", List.of("10.0.0.1"), "idp.corp.test", List.of(PUBLIC)));

        assertThat(guard(false, false).route(ISSUER)).isEqualTo(proxied);
        assertThat(guard(false, false).route(URI.create("https://notcorp.test")))
                .isEqualTo(proxied);
        assertThat(guard(false, false).route(URI.create("https://idp.corp.test")))
                .isInstanceOf(Route.Direct.class);
        assertThatThrownBy(() -> guard(false, false).route(DISCOVERED)).hasMessageContaining("private");
    }

    @Test
    void untrustedNameThatOnlyTheProxyCanResolveIsBlockedUnlessAllowed() {
        proxies = new Proxies(URI.create("http://proxy.test:3128"), List.of());
        AddressGuard.Resolver resolver = host -> {
            if (!host.equals("proxy.test")) {
                throw new UnknownHostException(host);
            }
            return new InetAddress[] {InetAddress.getLoopbackAddress()};
        };
        URI internal = URI.create("https://internal.test");

        assertThatThrownBy(() -> new AddressGuard(untrusted(false), proxies, resolver).route(internal))
                .hasMessageContaining("cannot be checked");
        assertThat(new AddressGuard(untrusted(true), proxies, resolver).route(internal))
                .isInstanceOf(Route.Proxied.class);
    }

    @Test
    void slowLookupsOfUntrustedUrlsOccupyOneThread() throws Exception {
        InetAddress[] addresses = {InetAddress.getByName(PUBLIC)};
        CompletableFuture<InetAddress[]> answer = new CompletableFuture<>();
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        AddressGuard guard = new AddressGuard(untrusted(false), proxies, host -> {
            threads.add(Thread.currentThread());
            return answer.join();
        });

        List<CompletableFuture<Route>> routes = IntStream.range(0, 8)
                .mapToObj(i -> guard.routeAsync(DISCOVERED).subscribeAsCompletionStage())
                .toList();
        answer.complete(addresses);

        assertThat(routes).allMatch(route -> route.join() instanceof Route.Direct);
        assertThat(threads).extracting(Thread::getName).containsExactly("dns-lookup");
    }

    private static NetworkPolicy untrusted(boolean allowPrivate) {
        return new NetworkPolicy(
                List.of(), List.of(), false, allowPrivate, List.of(), RevocationCheck.SOFT, null, null);
    }

    @Test
    void reportsUnresolvableProxyHost() {
        proxies = new Proxies(URI.create("http://misspelt.test:3128"), List.of());

        assertThatThrownBy(() -> guard(false, false).route(ISSUER)).hasMessageContaining("the proxy's name");
    }

    @Test
    void clientConnectsOnlyToTheCheckedIpAddress() {
        Vertx vertx = Vertx.vertx();
        try (FakeTransmitter server = new FakeTransmitter()) {
            URI url = URI.create(server.issuer().replace("127.0.0.1", "keys.test") + "/jwks");
            dns.put("keys.test", List.of("127.0.0.1"));
            Function<Boolean, Uni<OutboundResponse>> call = allowPrivate -> new OutboundClient(
                            vertx,
                            guard(false, allowPrivate),
                            new Tls(policy(false, allowPrivate), Tls.trustManagerFor(List.of()), null),
                            Duration.ofSeconds(10),
                            null)
                    .fetch(url);

            assertThatThrownBy(() -> call.apply(false).await().indefinitely()).hasMessageContaining("is loopback");
            assertThat(server.requests(".*")).isEmpty();

            // The host name is not in real DNS, so a response proves that the client used the mock resolver's result.
            assertThat(call.apply(true).await().indefinitely().status()).isEqualTo(200);
            assertThat(server.requests(".*").get(0).request().header("Host")).startsWith("keys.test:");
            assertThat(lookups).hasValue(2);
        } finally {
            vertx.close();
        }
    }

    private static AddressGuard afterIssuerResponded(AddressGuard guard) {
        guard.recordResponse(ISSUER, guard.route(ISSUER));
        return guard;
    }

    private static NetworkPolicy policy(boolean allowHttp, boolean allowPrivate) {
        return new NetworkPolicy(
                List.of(ISSUER, CONFIGURED),
                List.of(ISSUER),
                allowHttp,
                allowPrivate,
                List.of(),
                RevocationCheck.SOFT,
                null,
                null);
    }

    private AddressGuard guard(boolean allowHttp, boolean allowPrivate) {
        return new AddressGuard(policy(allowHttp, allowPrivate), proxies, host -> {
            lookups.incrementAndGet();
            if (!dns.containsKey(host)) {
                throw new UnknownHostException(host);
            }
            InetAddress[] addresses = new InetAddress[dns.get(host).size()];
            for (int i = 0; i < addresses.length; i++) {
                addresses[i] = InetAddress.getByName(dns.get(host).get(i));
            }
            return addresses;
        });
    }
}
