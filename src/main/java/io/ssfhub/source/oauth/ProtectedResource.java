package io.ssfhub.source.oauth;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.httpclient.MetadataDocuments;
import io.ssfhub.platform.httpclient.MetadataLocator;
import io.ssfhub.platform.httpclient.OutboundClient;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.source.discovery.TransmitterMetadata;
import io.ssfhub.source.discovery.TransmitterMetadata.Endpoint;
import java.net.URI;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A transmitter's requirements for access tokens (CAEP Interoperability Profile §2.7.2).
 *
 * @param authorizationServers the issuers of the authorization servers; empty if the transmitter lists none
 * @param scopes the scopes to request; empty if the transmitter lists none
 */
record ProtectedResource(List<String> authorizationServers, List<String> scopes, boolean requiresDpop) {
    private static final String WELL_KNOWN = "oauth-protected-resource";

    /**
     * Reads the transmitter's protected resource metadata (RFC 9728). If there is none, falls back to the fields that
     * early SSF drafts defined in the transmitter metadata.
     */
    static Uni<ProtectedResource> discover(MetadataLocator locator, TransmitterMetadata metadata) {
        Map<URI, String> identifiersByUrl = new LinkedHashMap<>();
        resourceIdentifiers(metadata)
                .forEach(identifier ->
                        identifiersByUrl.put(Urls.wellKnownBeforePath(Urls.parse(identifier), WELL_KNOWN), identifier));
        // RFC 9728 §3.3: the document must name the resource identifier from which its URL was derived.
        return locator.fetch(
                        List.copyOf(identifiersByUrl.keySet()),
                        (url, json) -> resourceOf(json).equals(identifiersByUrl.get(url)))
                .map(found -> found.map(ProtectedResource::ofMetadata).orElseGet(() -> ofDraft(metadata.json())));
    }

    /** Returns the candidate resource identifiers. No specification says which one a transmitter uses. */
    private static List<String> resourceIdentifiers(TransmitterMetadata metadata) {
        URI api = metadata.url(Endpoint.CONFIGURATION_ENDPOINT, Step.DISCOVERY);
        return Stream.of(metadata.json().path("issuer").asText(), Urls.withoutQuery(api), Urls.origin(api))
                .filter(identifier -> identifier.startsWith("http"))
                .map(Urls::withoutTrailingSlash)
                .toList();
    }

    /**
     * Reads the metadata document that a {@code WWW-Authenticate} challenge points to. The document is used only if it
     * describes the requested URL or this transmitter.
     */
    static Uni<Optional<ProtectedResource>> fromChallenge(
            OutboundClient client, String metadataUrl, URI requestUrl, TransmitterMetadata metadata) {
        return MetadataDocuments.fetchFirst(
                        client,
                        Step.TOKEN,
                        List.of(Urls.parse(metadataUrl)),
                        (url, json) -> resourceOf(json).equals(Urls.withoutTrailingSlash(Urls.withoutQuery(requestUrl)))
                                || resourceIdentifiers(metadata).contains(resourceOf(json)))
                .map(found -> found.map(ProtectedResource::ofMetadata));
    }

    private static String resourceOf(JsonNode json) {
        return Urls.withoutTrailingSlash(json.path("resource").asText().replaceFirst("\\?.*", ""));
    }

    private static ProtectedResource ofMetadata(JsonNode json) {
        List<String> all = Json.texts(json.path("scopes_supported"));
        // A server with many APIs lists the scopes of all of them. The CAEP Interoperability Profile reserves the
        // prefix "ssf" for the SSF scopes.
        List<String> ssf = all.stream().filter(scope -> scope.startsWith("ssf")).toList();
        return new ProtectedResource(
                Json.texts(json.path("authorization_servers")),
                ssf.isEmpty() ? all : ssf,
                json.path("dpop_bound_access_tokens_required").asBoolean());
    }

    static ProtectedResource ofDraft(JsonNode metadata) {
        List<String> scopes = metadata.path("supported_scopes")
                .propertyStream()
                .filter(endpoint -> metadata.has(endpoint.getKey()))
                .flatMap(endpoint -> Json.texts(endpoint.getValue()).stream())
                .distinct()
                .toList();
        Optional<JsonNode> bestServer = metadata.path("authorization_servers")
                .valueStream()
                .max(Comparator.comparingLong(server -> Json.texts(server.path("scopes")).stream()
                        .filter(scopes::contains)
                        .count()));
        if (bestServer.isEmpty() || !bestServer.get().isObject()) {
            return new ProtectedResource(Json.texts(metadata.path("authorization_servers")), scopes, false);
        }
        List<String> serverScopes = Json.texts(bestServer.get().path("scopes"));
        return new ProtectedResource(
                Json.texts(bestServer.get().path("servers")),
                scopes.isEmpty()
                        ? serverScopes
                        : scopes.stream().filter(serverScopes::contains).toList(),
                false);
    }
}
