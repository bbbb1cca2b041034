package io.ssfhub.admin.auth;

import io.quarkus.panache.common.Sort;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.security.identity.SecurityIdentity;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Digest;
import io.ssfhub.enforcement.accesstoken.InvalidAccessTokenException;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.database.Database;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Stores API tokens as digests. Each replica caches them in memory, so that authentication keeps working while the
 * database is down.
 */
@Singleton
final class ApiTokenStore {
    static final String PREFIX = "ssfhub_";

    private static final Duration REFRESH_INTERVAL = Duration.ofSeconds(1);

    private record CachedToken(ApiToken token, Uni<SecurityIdentity> caller) {}

    private final Database database;
    private final Clock clock;
    private final RecurringTask refreshTask;
    private final Uni<List<ApiToken>> freshTokens = Batcher.sharedFreshRead(this::reload);
    private volatile Map<String, CachedToken> byDigest = Map.of();

    ApiTokenStore(Database database, Clock clock, Vertx vertx) {
        this.database = database;
        this.clock = clock;
        this.refreshTask =
                new RecurringTask(vertx, "API tokens", Backoff.LOCAL, () -> freshTokens.replaceWith(REFRESH_INTERVAL));
    }

    void start(@Observes StartupEvent event) {
        freshTokens.await().indefinitely();
        refreshTask.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        refreshTask.stop();
    }

    /**
     * Returns the identity for an API token. On a cache miss the tokens are reloaded, so that a token that another
     * replica has just created is accepted.
     */
    Uni<SecurityIdentity> authenticate(String token) {
        String digest = digest(token);
        CachedToken cached = byDigest.get(digest);
        return cached == null ? freshTokens.chain(() -> identityOf(byDigest.get(digest))) : identityOf(cached);
    }

    private Uni<SecurityIdentity> identityOf(@Nullable CachedToken cached) {
        if (cached == null) {
            return Unis.failed(new InvalidAccessTokenException("the API token is unknown or revoked"));
        }
        Instant expiry = cached.token().expiresAt;
        return expiry == null || expiry.isAfter(clock.instant())
                ? cached.caller()
                : Unis.failed(new InvalidAccessTokenException("the API token has expired"));
    }

    Uni<List<ApiToken>> all() {
        return freshTokens;
    }

    Uni<ApiToken> add(
            Secret token,
            String name,
            String role,
            String createdBy,
            @Nullable Duration lifetime,
            List<String> issuers) {
        ApiToken added = new ApiToken();
        added.id = UUID.randomUUID();
        added.name = name;
        added.role = role;
        added.digest = digest(token.value());
        added.createdBy = createdBy;
        added.createdAt = clock.instant();
        added.expiresAt = lifetime == null ? null : added.createdAt.plus(lifetime);
        added.issuers = issuers.toArray(String[]::new);
        return database.withEntities(() -> added.<ApiToken>persist());
    }

    /** Returns the API token with this secret value, even if it has expired. */
    Uni<Optional<ApiToken>> findByValue(Secret token) {
        return freshTokens.map(
                all -> Optional.ofNullable(byDigest.get(digest(token.value()))).map(CachedToken::token));
    }

    Uni<Optional<ApiToken>> find(UUID id) {
        return freshTokens.map(
                all -> all.stream().filter(token -> token.id.equals(id)).findFirst());
    }

    Uni<?> update(UUID id, String role, @Nullable Instant expiresAt, List<String> issuers) {
        return database.withEntities(() -> ApiToken.<ApiToken>findById(id)
                        .onItem()
                        .ifNotNull()
                        .invoke(token -> token.change(role, expiresAt, issuers)))
                .call(() -> freshTokens);
    }

    /** Deletes an API token. Returns false if no token has this ID. */
    Uni<Boolean> revoke(UUID id) {
        return database.withEntities(() -> ApiToken.delete("id", id))
                .call(() -> freshTokens)
                .map(deleted -> deleted > 0);
    }

    private Uni<List<ApiToken>> reload() {
        return database.readEntities(() -> ApiToken.<ApiToken>listAll(Sort.by("name", "createdAt")))
                .invoke(tokens -> byDigest = tokens.stream()
                        .collect(Collectors.toMap(
                                token -> token.digest,
                                token -> new CachedToken(
                                        token,
                                        Unis.now(Caller.of(
                                                token.name,
                                                Set.of(token.role),
                                                Set.copyOf(List.of(token.issuers))))))));
    }

    private static String digest(String token) {
        return Digest.hex(token);
    }
}
