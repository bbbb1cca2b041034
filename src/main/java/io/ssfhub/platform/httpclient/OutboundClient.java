package io.ssfhub.platform.httpclient;

import static java.util.Objects.requireNonNullElse;

import io.quarkus.tls.TlsConfiguration;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.async.ConcurrencyLimit;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.httpclient.AddressGuard.Route;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.client.HttpRequest;
import java.net.URI;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP client for one remote party, which enforces that party's {@link NetworkPolicy}. Each client has its own
 * connection pool, so a slow party does not delay the others.
 */
public final class OutboundClient implements AutoCloseable {
    private static final String USER_AGENT = "ssf-hub";
    private static final int MAX_REDIRECTS = 3;
    private static final int MAX_WAIT_IN_TIMEOUTS = 3;
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

    private final HttpClient http;
    private final AddressGuard guard;
    private final Tls tls;
    private final Duration timeout;
    private final @Nullable RequestQueue queue;

    OutboundClient(Vertx vertx, AddressGuard guard, Tls tls, Duration timeout, @Nullable ConcurrencyLimit limit) {
        this.guard = guard;
        this.tls = tls;
        this.timeout = timeout;
        this.queue = limit == null ? null : new RequestQueue(limit, timeout.multipliedBy(MAX_WAIT_IN_TIMEOUTS));
        // Servers close idle connections after 5 s or more. Closing after 4 s avoids writing to a connection that the
        // server is closing.
        this.http = vertx.createHttpClient(tls.clientOptions()
                .setConnectTimeout((int) timeout.toMillis())
                .setKeepAliveTimeout(4)
                .setMaxPoolSize(8)
                .setMaxWaitQueueSize(256));
    }

    /** Fetches a public document. Only this method follows redirects, because its requests carry no credentials. */
    public Uni<OutboundResponse> fetch(URI url) {
        return fetch(url, OutboundRequest::get);
    }

    Uni<OutboundResponse> fetch(URI url, Function<URI, OutboundRequest> get) {
        return fetch(url, get, MAX_REDIRECTS);
    }

    private Uni<OutboundResponse> fetch(URI url, Function<URI, OutboundRequest> get, int redirectsLeft) {
        return send(get.apply(url)).chain(response -> {
            String location = response.headers().get("Location");
            if (location == null || redirectsLeft == 0 || !REDIRECTS.contains(response.status())) {
                return Unis.now(response);
            }
            try {
                return fetch(Urls.parse(url.resolve(location).toString()), get, redirectsLeft - 1);
            } catch (IllegalArgumentException | MalformedException e) {
                return Unis.now(response);
            }
        });
    }

    /**
     * Sends a request. Every HTTP status is returned as a response. Fails with {@link OutboundException} or
     * {@link ResponseTooLargeException} if no complete response is received.
     */
    public Uni<OutboundResponse> send(OutboundRequest call) {
        return withLimits(
                call.url(),
                call.timeout(),
                guard.routeAsync(call.url())
                        .chain(route -> uni(() -> http.request(options(call, route)))
                                .onFailure()
                                .invoke(guard::recordFailure)
                                .chain(request -> exchange(call, request))
                                .invoke(() -> guard.recordResponse(call.url(), route))));
    }

    /** Connects to the URL and runs the address, TLS and revocation checks, without sending a request. */
    public Uni<Void> connect(URI url) {
        return withTimeout(
                url,
                timeout,
                guard.routeAsync(url)
                        .chain(route -> uni(() -> http.request(options(OutboundRequest.get(url), route)))
                                .onFailure()
                                .invoke(guard::recordFailure))
                        .chain(request -> checkRevocation(url, request.exceptionHandler(failure -> {}))
                                .eventually(() -> {
                                    request.connection().close();
                                })));
    }

    private static RequestOptions options(OutboundRequest call, Route route) {
        URI url = call.url();
        RequestOptions options = new RequestOptions()
                .setMethod(call.method())
                .setAbsoluteURI(url.toASCIIString())
                .setSsl(Urls.isTls(url))
                .putHeader("User-Agent", USER_AGENT);
        call.headers().forEach(options::putHeader);
        if (route instanceof Route.Direct direct) {
            options.setServer(SocketAddress.inetSocketAddress(
                    Urls.port(url), direct.address().getHostAddress()));
        } else if (route instanceof Route.Proxied proxied) {
            options.setProxyOptions(Proxies.options(proxied));
        }
        return options;
    }

    private Uni<OutboundResponse> exchange(OutboundRequest call, HttpClientRequest request) {
        BoundedResponseBody body = new BoundedResponseBody(call.url(), call.maxResponseBytes(), tooLarge -> {});
        // Start piping the body in the callback that delivers the headers, so that no bytes are missed.
        Future<OutboundResponse> response = request.response()
                .compose(head -> head.pipeTo(body)
                        .compose(ended -> body.result())
                        .map(bytes -> new OutboundResponse(
                                call.toString(), head.statusCode(), head.headers(), bytes, List.of())));
        request.exceptionHandler(failure -> {});
        return checkRevocation(call.url(), request)
                .call(() -> uni(() -> call.body() == null ? request.end() : request.end(call.body())))
                .chain(() -> uni(() -> response))
                .onTermination()
                .invoke((item, failure, cancelled) -> {
                    if (item == null) {
                        request.connection().close();
                    }
                });
    }

    private Uni<Void> checkRevocation(URI url, HttpClientRequest request) {
        try {
            return Urls.isTls(url)
                    ? tls.checkRevocation(
                            url,
                            request.connection().peerCertificates().stream()
                                    .map(X509Certificate.class::cast)
                                    .toList())
                    : Unis.done();
        } catch (SSLPeerUnverifiedException e) {
            return Unis.failed(e);
        }
    }

    /**
     * Applies this client's address check and response size limit to a request that a library is about to send.
     * {@code onBlocked} receives the exception if either of them stops the request.
     */
    public Uni<Void> applyGuards(URI url, HttpRequest<?> request, Consumer<Throwable> onBlocked) {
        return guard.routeAsync(url)
                .onFailure()
                .invoke(onBlocked)
                .invoke(route -> {
                    request.putHeader("User-Agent", USER_AGENT)
                            .followRedirects(false)
                            .<Buffer>as(create -> create.handle(Future.succeededFuture(new BoundedResponseBody(
                                    url, OutboundRequest.DEFAULT_MAX_RESPONSE_BYTES, onBlocked))));
                    if (route instanceof Route.Direct direct) {
                        request.host(direct.address().getHostAddress()).virtualHost(url.getHost());
                    } else if (route instanceof Route.Proxied proxied) {
                        request.proxy(Proxies.options(proxied));
                    }
                })
                .replaceWithVoid();
    }

    /**
     * Returns this client's TLS configuration, for a library that has its own HTTP client. Call {@link #connect} first,
     * because a certificate is trusted only after this client has looked up its revocation status.
     */
    public TlsConfiguration tls() {
        return tls;
    }

    /** Applies this client's timeout and concurrency limit to a request that a library sends. */
    public <T> Uni<T> withLimits(URI url, Uni<T> call) {
        return withLimits(url, null, call);
    }

    private <T> Uni<T> withLimits(URI url, @Nullable Duration ownTimeout, Uni<T> call) {
        Duration limit = requireNonNullElse(ownTimeout, timeout);
        Uni<T> timed = withTimeout(url, limit, call);
        return queue == null ? timed : queue.send(url, limit, ownTimeout == null, timed);
    }

    private static <T> Uni<T> withTimeout(URI url, Duration limit, Uni<T> call) {
        return call.ifNoItem()
                .after(limit)
                .failWith(() -> OutboundException.timeout(url, limit))
                .onFailure(failure -> !(failure instanceof ResponseTooLargeException))
                .transform(failure -> OutboundException.of(url, failure));
    }

    private static <T> Uni<T> uni(Supplier<Future<T>> start) {
        return Uni.createFrom().completionStage(() -> start.get().toCompletionStage());
    }

    /** Closes the client. Requests in progress are aborted, unless the client has a concurrency limit. */
    @Override
    public void close() {
        if (queue == null) {
            closeNow();
        } else {
            queue.closeWhenIdle(this::closeNow);
        }
    }

    private void closeNow() {
        http.close();
        tls.close();
    }
}
