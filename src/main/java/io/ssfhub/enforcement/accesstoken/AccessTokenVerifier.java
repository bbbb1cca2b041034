package io.ssfhub.enforcement.accesstoken;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Timestamps;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.httpclient.MetadataDocuments;
import io.ssfhub.platform.httpclient.OutboundClient;
import io.ssfhub.platform.httpclient.OutboundClientFactory;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.source.discovery.Discovery;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.KeySet;
import io.ssfhub.validation.token.ParsedJwt;
import io.ssfhub.validation.token.SetVerifier;
import io.vertx.core.Vertx;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Verifies the access tokens of one issuer (RFC 9068 §4). The rules for keys and algorithms are the same as for SETs.
 */
public final class AccessTokenVerifier implements AutoCloseable {
    private static final Duration KEY_REFRESH_INTERVAL = Duration.ofMinutes(5);
    private static final Pattern OTHER_JWT_TYPES = Pattern.compile("(?i)(application/)?(secevent|logout|dpop)\\+jwt");

    private final TokenIssuerSettings settings;
    private final OutboundClient client;
    private final Clock clock;
    private final MismatchLog mismatches;
    private final KeySet keys;
    private final RecurringTask keyRefresh;
    private volatile boolean keysAreReachable;

    public AccessTokenVerifier(TokenIssuerSettings settings, OutboundClientFactory outbound, Vertx vertx, Clock clock) {
        this.settings = settings;
        this.client = outbound.open(settings.network());
        this.clock = clock;
        this.mismatches = new MismatchLog(clock);
        this.keys = new KeySet(
                clock,
                () -> readKeySet().onItemOrFailure().invoke((read, failure) -> keysAreReachable = failure == null));
        this.keyRefresh = new RecurringTask(
                vertx,
                "Keys of " + settings.issuer(),
                Backoff.REMOTE,
                () -> keys.refresh().replaceWith(KEY_REFRESH_INTERVAL));
        keyRefresh.wake();
    }

    /**
     * Parses an access token without verifying it.
     *
     * @throws InvalidAccessTokenException if the text is not a signed JWT
     */
    public static ParsedJwt parse(String text) {
        try {
            return ParsedJwt.parse(text);
        } catch (InvalidSetException e) {
            throw new InvalidAccessTokenException("the token is not a signed JWT");
        }
    }

    public TokenIssuerSettings settings() {
        return settings;
    }

    /**
     * Verifies the access token and returns its claims. Fails with an {@link InvalidAccessTokenException} if the access
     * token is invalid, or an {@link UnavailableException} if the issuer's keys cannot be fetched.
     */
    public Uni<ObjectNode> verify(ParsedJwt token, List<String> onlyAudiences) {
        return Uni.createFrom()
                .deferred(() -> {
                    // Check the claims first, so that most invalid tokens cost neither a signature check nor a key
                    // fetch.
                    checkTokenType(token);
                    checkClaims(token.claims(), onlyAudiences);
                    return SetVerifier.verifySignature(token, keys);
                })
                // Anyone can exhaust the rate limit on key fetches. While the keys are reachable, treat that as an
                // invalid token, so that an attacker cannot turn rejections into server errors.
                .onFailure(failure -> failure instanceof InvalidSetException
                        || (failure instanceof UnavailableException && keysAreReachable))
                .transform(failure -> new InvalidAccessTokenException("the token is not signed by a key of its issuer"))
                .replaceWith(token.claims());
    }

    /**
     * Rejects other kinds of JWT (RFC 8725 §3.12). Also rejects an access token that is bound to a DPoP key, because
     * it must not be used as a bearer token (RFC 9449 §7.2).
     */
    private static void checkTokenType(ParsedJwt token) {
        if (OTHER_JWT_TYPES.matcher(token.header().path("typ").asText()).matches()
                || token.claims().has("events")) {
            throw new InvalidAccessTokenException("the token is not an access token");
        }
        if (token.claims().path("cnf").has("jkt")) {
            throw new InvalidAccessTokenException("the token is bound to a DPoP key");
        }
    }

    private void checkClaims(JsonNode claims, List<String> onlyAudiences) {
        if (!settings.issuer().equals(claims.path("iss").textValue())) {
            throw mismatches.wrongIssuer(
                    List.of(settings.issuer()), claims.path("iss").asText(""));
        }
        checkAudience(settings.claims().audiencesOf(claims), onlyAudiences);
        checkExpiry(secondsIn(claims.path("exp")));
        for (String claim : List.of("nbf", "iat", "auth_time")) {
            if (claims.hasNonNull(claim)) {
                checkIsPast(claim, secondsIn(claims.get(claim)));
            }
        }
    }

    void checkAudience(List<String> audiences, List<String> onlyAudiences) {
        for (String audience : audiences) {
            if (accepts(audience, onlyAudiences)) {
                return;
            }
        }
        throw mismatches.wrongAudience(
                settings.issuer(),
                settings.audiences().stream()
                        .filter(audience -> accepts(audience, onlyAudiences))
                        .toList(),
                audiences);
    }

    public boolean accepts(String audience, List<String> onlyAudiences) {
        return settings.audiences().contains(audience) && (onlyAudiences.isEmpty() || onlyAudiences.contains(audience));
    }

    void checkExpiry(double expiry) {
        if (Double.isNaN(expiry)) {
            throw new InvalidAccessTokenException("the token has no expiry");
        }
        if (expiry * 1000 <= clock.millis() - settings.leeway().toMillis()) {
            throw new InvalidAccessTokenException("the token has expired");
        }
    }

    void checkIsPast(String claim, double seconds) {
        if (Double.isNaN(seconds)
                || seconds * 1000 > clock.millis() + settings.leeway().toMillis()) {
            throw new InvalidAccessTokenException("the token's " + claim + " is not a time that has come");
        }
    }

    /** Reads a time in seconds since 1970, in any form that {@link Timestamps} reads. Otherwise returns NaN. */
    static double secondsIn(JsonNode claim) {
        JsonNode value = claim.isArray() && claim.size() == 1 ? claim.get(0) : claim;
        Instant time = value.isNumber() ? Timestamps.read(value) : Timestamps.readAnyForm(value);
        if (time != null) {
            return time.toEpochMilli() / 1000.0;
        }
        return value.isNumber() || value.asText().equals("0") ? value.asDouble() : Double.NaN;
    }

    /** Fetches the issuer's keys now. */
    public Uni<?> refreshKeys() {
        return keys.refresh();
    }

    long keyGeneration() {
        return keys.generation();
    }

    private Uni<JsonNode> readKeySet() {
        return Discovery.fetchKeySetAt(
                client, settings.jwksUri() == null ? discoverKeySet() : Unis.now(settings.jwksUri()));
    }

    private Uni<URI> discoverKeySet() {
        URI issuer = URI.create(settings.issuer());
        List<URI> metadataUrls = List.of(
                Urls.wellKnownAfterPath(issuer, "openid-configuration"),
                Urls.wellKnownBeforePath(issuer, "oauth-authorization-server"));
        return MetadataDocuments.fetchFirst(
                        client,
                        StepFailedException.Step.KEYS,
                        metadataUrls,
                        (url, json) ->
                                settings.issuer().equals(json.path("issuer").textValue()))
                .map(found -> found.map(metadata -> MetadataDocuments.url(metadata, "jwks_uri"))
                        .orElseThrow(() -> new StepFailedException(
                                StepFailedException.Step.KEYS,
                                "no metadata at " + metadataUrls.get(0)
                                        + " names this issuer and a jwks_uri; check the issuer, or set jwks-uri",
                                "")));
    }

    @Override
    public void close() {
        keyRefresh.stop();
        client.close();
    }
}
