package io.ssfhub.enforcement.accesstoken;

import static java.util.Objects.requireNonNullElse;

import io.ssfhub.core.claims.ClaimKind;
import io.ssfhub.core.claims.ClaimMapping;
import io.ssfhub.core.claims.Provider;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.httpclient.NetworkPolicy;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import java.net.URI;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings of an issuer whose access tokens the hub verifies.
 *
 * @param jwksUri the URL of the issuer's keys; null to discover it from the issuer's metadata
 * @param leeway how far the issuer's clock may differ from the hub's clock
 * @param sharesIdsWith other issuers that use the same IDs: their URLs, or the names of other token issuers
 */
public record TokenIssuerSettings(
        String issuer,
        List<String> audiences,
        @Nullable URI jwksUri,
        Duration leeway,
        ClaimMapping claims,
        List<String> sharesIdsWith,
        NetworkPolicy network) {
    private static final Duration DEFAULT_LEEWAY = Duration.ofSeconds(30);
    private static final List<String> FIELDS = List.of(
            "issuer",
            "audience",
            "jwks_uri",
            "leeway",
            "claims",
            "provider",
            "iat_offset",
            "trust_addresses",
            "shares_ids_with");

    static boolean looksLikeIssuer(String text) {
        return text.contains(":") || text.contains(".");
    }

    /**
     * Reads the settings of one issuer. If no audience is configured, every access token is rejected.
     *
     * @param otherFields additional fields to allow, which the caller reads itself
     */
    public static TokenIssuerSettings read(Fields fields, boolean needsAudience, String... otherFields) {
        fields.allowOnly(Stream.of(FIELDS, NetworkPolicyReader.FIELDS, List.of(otherFields))
                .flatMap(List::stream)
                .toArray(String[]::new));
        NetworkPolicyReader network = new NetworkPolicyReader(fields);
        String issuer = fields.requiredText("issuer", "the 'iss' of the tokens");
        URI jwksUri = network.url(fields, "jwks_uri");
        if (jwksUri == null) {
            network.url(fields, "issuer");
        }
        if (needsAudience && fields.texts("audience").isEmpty()) {
            throw fields.invalid("audience", "is missing; expected the 'aud' of the tokens");
        }
        return new TokenIssuerSettings(
                issuer,
                fields.texts("audience"),
                jwksUri,
                fields.duration("leeway", DEFAULT_LEEWAY),
                readMapping(fields).recognising(Identifier.normalizeIssuer(issuer), Provider.GENERIC),
                fields.texts("shares_ids_with"),
                network.policy());
    }

    private static ClaimMapping readMapping(Fields fields) {
        Map<ClaimKind, List<String>> explicit = new EnumMap<>(ClaimKind.class);
        if (fields.has("claims")) {
            Fields claims = fields.object("claims")
                    .allowOnly(Stream.of(ClaimKind.values()).map(Json::label).toArray(String[]::new));
            Stream.of(ClaimKind.values())
                    .filter(kind -> claims.has(Json.label(kind)))
                    .forEach(kind -> explicit.put(kind, claims.texts(Json.label(kind))));
        }
        return new ClaimMapping(
                requireNonNullElse(fields.choice("provider", Provider.class, Json::label), Provider.GENERIC),
                explicit,
                fields.duration("iat_offset"),
                fields.flag("trust_addresses"));
    }
}
