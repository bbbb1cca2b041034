package io.ssfhub.platform.credentials;

import io.quarkus.arc.Unremovable;
import io.quarkus.oidc.client.OidcClient;
import io.quarkus.oidc.client.OidcClientConfigBuilder;
import io.quarkus.oidc.client.OidcClientException;
import io.quarkus.oidc.client.OidcClients;
import io.quarkus.oidc.client.Tokens;
import io.quarkus.oidc.common.OidcRequestContextProperties;
import io.quarkus.oidc.common.OidcRequestFilter;
import io.quarkus.oidc.common.OidcResponseFilter;
import io.quarkus.tls.TlsConfigurationRegistry;
import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.httpclient.OutboundClient;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.httpclient.OutboundResponse;
import io.ssfhub.platform.httpclient.Urls;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends token requests with quarkus-oidc-client. That library has its own HTTP client, so this class registers two
 * filters. The request filter applies the checks of the caller's {@link OutboundClient} to each request. The response
 * filter captures the response status and headers, which the library would discard.
 */
@Singleton
@Unremovable
final class TokenExchanges implements OidcRequestFilter, OidcResponseFilter {
    private static final String CLIENT_ID_PROPERTY = "client-id";

    /** The result of a token request. {@code tokens} is null if the response was an error or could not be parsed. */
    record ExchangeResult(
            OutboundResponse response, @Nullable Tokens tokens) {}

    private record Exchange(
            OutboundClient client,
            URI endpoint,
            AtomicReference<@Nullable OutboundResponse> response,
            AtomicReference<@Nullable Throwable> failure) {}

    private final Instance<OidcClients> clients;
    private final TlsConfigurationRegistry tlsRegistry;
    private final Map<String, Exchange> inProgress = new ConcurrentHashMap<>();

    TokenExchanges(Instance<OidcClients> clients, TlsConfigurationRegistry tlsRegistry) {
        this.clients = clients;
        this.tlsRegistry = tlsRegistry;
    }

    /** Sends one token request. {@code grant} is called with an OIDC client that is created for this request only. */
    Uni<ExchangeResult> run(
            String party,
            OutboundClient client,
            URI endpoint,
            OidcClientConfigBuilder config,
            Function<OidcClient, Uni<Tokens>> grant) {
        // Connect with the hub's own client first, for two reasons. It reports the cause of a connection failure, where
        // the library only says "not available". It also looks up the certificate's revocation status, which the
        // library's TLS handshake depends on.
        Uni<?> reachable = Urls.isTls(endpoint) ? client.connect(endpoint) : Unis.done();
        return reachable.chain(() -> {
            String id = UUID.randomUUID().toString();
            String tlsName = "ssf-hub-" + party;
            Exchange exchange = new Exchange(client, endpoint, new AtomicReference<>(), new AtomicReference<>());
            inProgress.put(id, exchange);
            tlsRegistry.register(tlsName, client.tls());
            config.id(id)
                    .tokenPath(endpoint.toASCIIString())
                    .tlsConfigurationName(tlsName)
                    .followRedirects(false)
                    .connectionRetryCount(1);
            return clients.get()
                    .newClient(config.build())
                    .chain(oidc -> client.withLimits(endpoint, resultOf(exchange, grant.apply(oidc)))
                            .eventually(() -> close(oidc)))
                    .eventually(() -> {
                        inProgress.remove(id);
                    });
        });
    }

    private static Uni<ExchangeResult> resultOf(Exchange exchange, Uni<Tokens> request) {
        return request.onItemOrFailure().transformToUni((tokens, failure) -> {
            OutboundResponse response = exchange.response().get();
            if (response != null) {
                return Unis.now(new ExchangeResult(response, tokens));
            }
            Throwable known = exchange.failure().get();
            if (known != null) {
                return Unis.failed(known);
            }
            return exchange.client()
                    .connect(exchange.endpoint())
                    .chain(() -> Unis.failed(new OidcClientException("the connection ended without a usable answer")));
        });
    }

    private static void close(OidcClient client) {
        try {
            client.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public Uni<Void> filter(OidcRequestFilterContext context) {
        Exchange exchange = exchangeOf(context.contextProperties());
        return exchange == null
                ? Unis.done()
                : exchange.client()
                        .applyGuards(exchange.endpoint(), context.request().getDelegate(), exchange.failure()::set);
    }

    @Override
    public Uni<Void> filter(OidcResponseFilterContext context) {
        Exchange exchange = exchangeOf(context.requestProperties());
        if (exchange != null) {
            Buffer body = context.responseBody() == null
                    ? Buffer.buffer()
                    : context.responseBody().getDelegate();
            exchange.response()
                    .set(new OutboundResponse(
                            OutboundRequest.of(HttpMethod.POST, exchange.endpoint())
                                    .toString(),
                            context.statusCode(),
                            context.responseHeaders().getDelegate(),
                            body,
                            List.of()));
        }
        return Unis.done();
    }

    private @Nullable Exchange exchangeOf(OidcRequestContextProperties properties) {
        return inProgress.get(String.valueOf(properties.getString(CLIENT_ID_PROPERTY)));
    }
}
