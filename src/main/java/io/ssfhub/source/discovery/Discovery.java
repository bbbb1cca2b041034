package io.ssfhub.source.discovery;

import static java.util.Objects.requireNonNullElseGet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.RefreshingValue;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.httpclient.MetadataLocator;
import io.ssfhub.platform.httpclient.OutboundClient;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.source.discovery.TransmitterMetadata.Endpoint;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.Source;
import io.ssfhub.validation.token.Trait;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fetches one source's transmitter metadata (SSF §7.2) and key set. The metadata is cached. */
public final class Discovery {
    private static final Duration MAX_AGE = Duration.ofMinutes(5);
    private static final List<String> WELL_KNOWN_NAMES =
            List.of("ssf-configuration", "risc-configuration", "sse-configuration");

    private final Source source;
    private final OutboundClient client;
    private final MetadataLocator locator;
    private final RefreshingValue<TransmitterMetadata> metadata;

    public Discovery(Source source, OutboundClient client) {
        this.source = source;
        this.client = client;
        this.locator = new MetadataLocator(client, Step.DISCOVERY);
        this.metadata = new RefreshingValue<>(MAX_AGE, this::discover);
    }

    public RefreshingValue<TransmitterMetadata> metadata() {
        return metadata;
    }

    /**
     * Fetches the metadata again if the failure suggests that the transmitter has moved an endpoint. If the fetch
     * fails, the cached metadata stays in use.
     */
    public Uni<Void> refreshMetadataAfter(StepFailedException failure) {
        return metadata.cachedValue() == null || !failure.suggestsOutdatedMetadata()
                ? Unis.done()
                : metadata.fresh().replaceWithVoid().onFailure().recoverWithNull();
    }

    private Uni<TransmitterMetadata> discover() {
        boolean canSkipDiscovery = source.profile().has(Trait.FIXED_KEY_SET)
                || (source.jwksUri() != null && !source.stream().needsMetadata());
        Uni<JsonNode> published = canSkipDiscovery && source.discoveryUrl() == null
                ? Unis.now(Json.object().put("issuer", source.issuer()))
                : fetchMetadata();
        return published.map(json -> new TransmitterMetadata(withImpliedEndpoints(json.deepCopy())));
    }

    /** Adds the endpoint URLs that the source's profile or settings imply but that the metadata does not list. */
    private ObjectNode withImpliedEndpoints(ObjectNode json) {
        BiConsumer<Endpoint, String> addIfAbsent =
                (endpoint, url) -> json.putIfAbsent(Json.label(endpoint), TextNode.valueOf(url));
        String api = Json.text(json, Json.label(Endpoint.CONFIGURATION_ENDPOINT));
        if (source.profile().has(Trait.FIXED_KEY_SET)) {
            addIfAbsent.accept(Endpoint.JWKS_URI, Urls.withoutTrailingSlash(source.issuer()) + "/auth/keys");
        }
        if (api != null && source.profile().has(Trait.UNLISTED_ENDPOINTS)) {
            addIfAbsent.accept(Endpoint.STATUS_ENDPOINT, api + "/status");
            addIfAbsent.accept(Endpoint.VERIFICATION_ENDPOINT, api + "/verification");
        }
        URI management = source.stream().managementUrl();
        if (management != null) {
            String stream = Urls.withoutTrailingSlash(management.toString()) + "/stream";
            json.put("configuration_endpoint", stream)
                    .put("status_endpoint", stream + "/status")
                    .put("verification_endpoint", stream + ":verify");
        }
        return json;
    }

    private Uni<JsonNode> fetchMetadata() {
        List<URI> urls = metadataUrls();
        AtomicReference<@Nullable StepFailedException> firstMismatch = new AtomicReference<>();
        return locator.fetch(urls, (url, json) -> {
                    StepFailedException mismatch = mismatchOf(new TransmitterMetadata(json));
                    firstMismatch.compareAndSet(null, json.has("issuer") ? mismatch : null);
                    return mismatch == null;
                })
                .map(found ->
                        found.orElseThrow(() -> requireNonNullElseGet(firstMismatch.get(), () -> notFound(urls))));
    }

    /** Returns why the document is not this source's metadata, or null if it is. */
    private @Nullable StepFailedException mismatchOf(TransmitterMetadata document) {
        // SSF §7.2.4: a document that names another issuer must not be used.
        String issuer = document.json().path("issuer").asText();
        if (!source.hasIssuer(issuer)) {
            return new StepFailedException(
                    Step.DISCOVERY,
                    "the metadata names the issuer " + Text.quoted(issuer) + ", and the source "
                            + Text.quoted(source.issuer()),
                    source.adviceOnIssuer(issuer, "The two must be identical. Check the issuer and discovery_url."));
        }
        // Login.gov publishes a second document under the same issuer. It is for polling and has different keys, so
        // select the document that offers the source's delivery method.
        return source.profile().has(Trait.RISC_DISCOVERY) && !document.offers(source.delivery())
                ? document.notOffered(source.delivery())
                : null;
    }

    private StepFailedException notFound(List<URI> tried) {
        return new StepFailedException(
                Step.DISCOVERY,
                "no transmitter metadata at " + locator.describeAnswers(tried),
                "Check the issuer, or set discovery_url.");
    }

    private List<URI> metadataUrls() {
        if (source.discoveryUrl() != null) {
            return List.of(source.discoveryUrl());
        }
        URI issuer = URI.create(source.issuer());
        // In authentik, the issuer is itself the URL of the metadata.
        Stream<URI> issuerAsUrl = Stream.of(issuer).filter(url -> url.getPath().contains("/.well-known/"));
        Stream<String> preferred = Stream.of("risc-configuration")
                .filter(name -> source.profile().has(Trait.RISC_DISCOVERY) && source.delivery() == DeliveryMethod.PUSH);
        Stream<URI> derived = Stream.concat(preferred, WELL_KNOWN_NAMES.stream())
                .flatMap(name ->
                        Stream.of(Urls.wellKnownBeforePath(issuer, name), Urls.wellKnownAfterPath(issuer, name)));
        return Stream.concat(issuerAsUrl, derived).distinct().toList();
    }

    /** Fetches the source's JWK Set. The result is not cached. */
    public Uni<JsonNode> fetchKeySet() {
        Uni<URI> url = source.jwksUri() != null && !source.hasManagedStream()
                ? Unis.now(source.jwksUri())
                : metadata.get()
                        .map(known ->
                                requireNonNullElseGet(source.jwksUri(), () -> known.url(Endpoint.JWKS_URI, Step.KEYS)));
        return fetchKeySetAt(client, url);
    }

    public static Uni<JsonNode> fetchKeySetAt(OutboundClient client, Uni<URI> url) {
        return StepFailedException.during(Step.KEYS, url.chain(client::fetch).map(response -> {
            if (response.status() != 200) {
                throw StepFailedException.of(Step.KEYS, response, "Check the jwks_uri.");
            }
            JsonNode keys = response.json();
            if (!keys.path("keys").isArray()) {
                throw new MalformedException("expected a JWK Set, with the array 'keys'");
            }
            return keys;
        }));
    }
}
