package io.ssfhub.enforcement.accesstoken;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.claims.ClaimMapping;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.json.Digest;
import io.ssfhub.platform.httpclient.OutboundClientFactory;
import io.ssfhub.validation.token.ParsedJwt;
import io.vertx.core.Vertx;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Verifies access tokens of the token issuers. A verified token is cached, because a client
 * sends the same one with every request. The cache saves only the signature check and the parsing: the audience and the
 * expiry are checked each time, and an entry is void once its issuer's keys or settings change.
 */
@Singleton
// Caffeine loads the class of a cache with a maximum weight by name, and Quarkus does not register that one.
@RegisterForReflection(classNames = "com.github.benmanes.caffeine.cache.SSMW")
public final class CachingTokenVerifier {
    /** The total length of the cached tokens. An entry takes about as much memory as its token has characters. */
    private static final long MAX_CACHED_CHARACTERS = 24 << 20;

    private record NamedVerifier(TokenIssuer item, String issuer, AccessTokenVerifier verifier) {
        boolean isAmong(List<String> onlyIssuers) {
            return onlyIssuers.isEmpty() || onlyIssuers.contains(item.name());
        }
    }

    /** The SHA-256 of a token, so that the cache holds no bearer token. */
    private record Key(long a, long b, long c, long d) {
        static Key of(String token) {
            ByteBuffer hash = Digest.ofUtf8(token);
            return new Key(hash.getLong(), hash.getLong(), hash.getLong(), hash.getLong());
        }
    }

    private record Entry(
            VerifiedToken token,
            NamedVerifier issuer,
            ClaimMapping mapping,
            long keyGeneration,
            List<String> audiences,
            double expiry,
            int length) {}

    private volatile Map<String, NamedVerifier> byIssuer = Map.of();
    private final IssuerDirectory directory;
    private final MismatchLog mismatches;
    private final Cache<Key, Entry> cache = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(MAX_CACHED_CHARACTERS)
            .<Key, Entry>weigher((key, entry) -> entry.length())
            .build();

    CachingTokenVerifier(
            TokenIssuerRegistry issuers,
            IssuerDirectory directory,
            OutboundClientFactory outbound,
            Vertx vertx,
            Clock clock) {
        this.directory = directory;
        this.mismatches = new MismatchLog(clock);
        issuers.watch(all ->
                update(issuers.byIssuer(), settings -> new AccessTokenVerifier(settings, outbound, vertx, clock)));
    }

    private void update(Map<String, TokenIssuer> issuers, Function<TokenIssuerSettings, AccessTokenVerifier> opener) {
        Map<String, NamedVerifier> outdated = new HashMap<>(byIssuer);
        Map<String, NamedVerifier> current = new HashMap<>();
        issuers.forEach((issuer, named) -> {
            NamedVerifier old = outdated.get(issuer);
            current.put(
                    issuer,
                    old != null && old.item().equals(named)
                            ? outdated.remove(issuer)
                            : new NamedVerifier(named, issuer, opener.apply(named.settings())));
        });
        byIssuer = current;
        outdated.values().forEach(old -> old.verifier().close());
    }

    /** Returns the verifier of the token issuer with this {@code iss}, or null. It bypasses the cache. */
    public @Nullable AccessTokenVerifier verifierOf(String iss, List<String> onlyIssuers) {
        NamedVerifier issuer = byIssuer.get(Identifier.normalizeIssuer(iss));
        return issuer != null && issuer.isAmong(onlyIssuers) ? issuer.verifier() : null;
    }

    @PreDestroy
    void close() {
        byIssuer.values().forEach(issuer -> issuer.verifier().close());
    }

    /**
     * Returns the token if it was verified earlier and is still valid; null if it must be verified. An empty list adds
     * no restriction.
     *
     * @throws InvalidAccessTokenException if the token has expired, or is not for these issuers and audiences
     */
    @SuppressWarnings("ReferenceEquality") // A verifier is replaced when its settings change.
    public @Nullable VerifiedToken cached(String text, List<String> onlyIssuers, List<String> onlyAudiences) {
        Entry entry = cache.getIfPresent(Key.of(text));
        if (entry == null
                || entry.issuer() != byIssuer.get(entry.issuer().issuer())
                || entry.keyGeneration() != entry.issuer().verifier().keyGeneration()
                || !entry.mapping().equals(directory.mappingFor(entry.issuer().issuer()))) {
            return null;
        }
        AccessTokenVerifier verifier = entry.issuer().verifier();
        requireTrusted(entry.issuer(), verifier.settings().issuer(), onlyIssuers);
        verifier.checkAudience(entry.audiences(), onlyAudiences);
        verifier.checkExpiry(entry.expiry());
        return entry.token();
    }

    /** Verifies a token as {@link AccessTokenVerifier#verify} does, reads its claims, and caches it. */
    public Uni<VerifiedToken> verify(String text, List<String> onlyIssuers, List<String> onlyAudiences) {
        return Uni.createFrom().deferred(() -> {
            ParsedJwt token = AccessTokenVerifier.parse(text);
            String iss = token.claims().path("iss").asText("");
            NamedVerifier issuer = requireTrusted(byIssuer.get(Identifier.normalizeIssuer(iss)), iss, onlyIssuers);
            // Read before the check, so that a change of keys during the check voids the entry.
            long keyGeneration = issuer.verifier().keyGeneration();
            return issuer.verifier().verify(token, onlyAudiences).map(json -> {
                ClaimMapping mapping = directory.mappingFor(issuer.issuer());
                TokenClaims claims = TokenClaims.read(json, mapping, "claims").requireIdentifier("claims");
                if (claims.authTime() != null) {
                    issuer.verifier()
                            .checkIsPast("sign-in time", claims.authTime().toEpochMilli() / 1000.0);
                }
                VerifiedToken verified = new VerifiedToken(claims, ClaimMapping.userNamesIn(json));
                cache.put(
                        Key.of(text),
                        new Entry(
                                verified,
                                issuer,
                                mapping,
                                keyGeneration,
                                issuer.verifier().settings().claims().audiencesOf(json),
                                AccessTokenVerifier.secondsIn(json.path("exp")),
                                text.length()));
                return verified;
            });
        });
    }

    private NamedVerifier requireTrusted(@Nullable NamedVerifier issuer, String iss, List<String> onlyIssuers) {
        if (issuer != null && issuer.isAmong(onlyIssuers)) {
            return issuer;
        }
        if (byIssuer.isEmpty()) {
            throw new InvalidAccessTokenException(
                    "the hub has no token issuer; add one in the console or under hub.token-issuers");
        }
        throw mismatches.wrongIssuer(
                byIssuer.values().stream()
                        .filter(trusted -> trusted.isAmong(onlyIssuers))
                        .map(trusted -> trusted.verifier().settings().issuer())
                        .sorted()
                        .toList(),
                iss);
    }
}
