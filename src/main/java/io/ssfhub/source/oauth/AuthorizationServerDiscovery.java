package io.ssfhub.source.oauth;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.credentials.AuthSettings;
import io.ssfhub.platform.credentials.AuthorizationServer;
import io.ssfhub.platform.httpclient.MetadataDocuments;
import io.ssfhub.platform.httpclient.MetadataLocator;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.Source;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Discovers a source's authorization server: the token endpoint, client authentication method and scopes. Configured
 * values take precedence over discovered ones.
 */
final class AuthorizationServerDiscovery {
    private static final List<String> DEFAULT_SCOPES = List.of("ssf.read", "ssf.manage");
    private static final String POLL_SCOPE = "ssf.manage.poll";

    private AuthorizationServerDiscovery() {}

    static Uni<AuthorizationServer> find(
            MetadataLocator locator, Source source, AuthSettings.OAuth auth, ProtectedResource resource) {
        List<String> issuers = auth.authorizationServer() != null
                ? List.of(auth.authorizationServer().toString())
                : resource.authorizationServers().isEmpty()
                        ? List.of(source.issuer())
                        : resource.authorizationServers();
        boolean allConfigured = auth.tokenEndpoint() != null
                && (auth.grant() == AuthSettings.Grant.CLIENT_CREDENTIALS || auth.authorizationEndpoint() != null);
        if (allConfigured) {
            // Ignore any issuer that the transmitter names. No metadata is fetched here to confirm that issuer, and
            // client assertions would be addressed to it.
            String issuer = Objects.toString(auth.authorizationServer(), source.issuer());
            return Unis.now(of(source, auth, resource, issuer, MissingNode.getInstance()));
        }
        Map<URI, String> issuersByUrl = new LinkedHashMap<>();
        for (String issuer : issuers.stream().limit(3).toList()) {
            URI url = Urls.parse(issuer);
            Stream.of(
                            Urls.wellKnownBeforePath(url, "oauth-authorization-server"),
                            Urls.wellKnownAfterPath(url, "openid-configuration"),
                            Urls.wellKnownAfterPath(url, "oauth-authorization-server"),
                            Urls.wellKnownBeforePath(url, "openid-configuration"))
                    .forEach(metadataUrl -> issuersByUrl.putIfAbsent(metadataUrl, Urls.withoutTrailingSlash(issuer)));
        }
        // RFC 8414 §3.3: the metadata must name the expected issuer. A trailing slash is ignored, because the expected
        // value may be the transmitter's issuer rather than the authorization server's own.
        return locator.fetch(
                        List.copyOf(issuersByUrl.keySet()),
                        (metadataUrl, json) -> Urls.withoutTrailingSlash(
                                        json.path("issuer").asText())
                                .equals(issuersByUrl.get(metadataUrl)))
                .map(found -> {
                    JsonNode metadata = found.orElseThrow(() -> new StepFailedException(
                            Step.TOKEN,
                            "no OAuth or OpenID metadata that names the issuer " + Text.quoted(issuers.get(0)),
                            "Set auth.token_endpoint or auth.authorization_server."));
                    return of(source, auth, resource, metadata.path("issuer").asText(), metadata);
                });
    }

    private static AuthorizationServer of(
            Source source, AuthSettings.OAuth auth, ProtectedResource resource, String issuer, JsonNode metadata) {
        URI endpoint = auth.tokenEndpoint();
        // RFC 8705 §5: a client that uses mutual TLS must use the endpoint aliases.
        if (endpoint == null && source.network().clientCertificate() != null) {
            endpoint = MetadataDocuments.url(metadata.path("mtls_endpoint_aliases"), "token_endpoint");
        }
        if (endpoint == null) {
            endpoint = MetadataDocuments.url(metadata, "token_endpoint");
        }
        if (endpoint == null) {
            throw new StepFailedException(
                    Step.TOKEN,
                    "the authorization server's metadata has no token_endpoint",
                    "Set auth.token_endpoint.");
        }
        return new AuthorizationServer(
                issuer,
                endpoint,
                AuthorizationServer.method(auth, metadata),
                scopes(source, auth, resource, metadata),
                auth.dpop() || resource.requiresDpop(),
                metadata);
    }

    private static List<String> scopes(
            Source source, AuthSettings.OAuth auth, ProtectedResource resource, JsonNode metadata) {
        if (!auth.scopes().isEmpty()) {
            return auth.scopes();
        }
        List<String> scopes = new ArrayList<>(resource.scopes().isEmpty() ? DEFAULT_SCOPES : resource.scopes());
        if (source.delivery() != DeliveryMethod.POLL) {
            scopes.remove(POLL_SCOPE);
        } else if (resource.scopes().isEmpty()
                && Json.texts(metadata.path("scopes_supported")).contains(POLL_SCOPE)) {
            scopes.add(POLL_SCOPE);
        }
        return List.copyOf(scopes);
    }
}
