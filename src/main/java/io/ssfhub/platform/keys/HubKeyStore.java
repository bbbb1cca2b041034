package io.ssfhub.platform.keys;

import static java.util.Objects.requireNonNullElse;

import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.async.RefreshingValue;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.config.StartupOrder;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.keys.HubKey.Use;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.security.PrivateKey;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jspecify.annotations.Nullable;

/** Stores the hub's keys in PostgreSQL, so that all replicas publish and use the same keys. */
@Singleton
public final class HubKeyStore {
    private static final String PUBLISHED = """
            select kid, use, sealed, active_from, published_until from hub_key
            where sealed is not null and (published_until is null or published_until > $1)
            order by active_from desc, number desc""";

    // A key that is scheduled to become active later is withdrawn, because it would replace the new key. A withdrawn
    // key keeps its row and ID, so that a setting that still contains the key does not add it again.
    private static final String ADD = """
            with added as (
                insert into hub_key (kid, use, sealed, active_from) values ($1, $2, $3, $4)
                on conflict do nothing returning kid),
            replaced as (
                update hub_key set published_until = least(published_until, $5),
                    sealed = case when active_from > $4 then null else sealed end
                where use = $2 and exists (select from added))
            select kid from added""";

    private static final String ADD_FIRST = """
            insert into hub_key (kid, use, sealed, active_from, first) values ($1, $2, $3, 'epoch', true)
            on conflict do nothing""";

    private final Database database;
    private final SecretBox box;
    private final Clock clock;
    private final HubConfig.Keys config;
    private final RefreshingValue<List<HubKey>> published = new RefreshingValue<>(Duration.ofSeconds(1), this::read);

    /** A key is parsed once, because the list is read for every batch of signatures. */
    private volatile Map<String, PublicJsonWebKey> byCiphertext = Map.of();

    HubKeyStore(Database database, SecretBox box, Clock clock, HubConfig config) {
        this.database = database;
        this.box = box;
        this.clock = clock;
        this.config = config.keys();
    }

    void start(@Observes @Priority(StartupOrder.KEYS) StartupEvent event) {
        try {
            ensureKey(Use.SIG, config.signingKey(), "hub.keys.signing-key");
            ensureKey(Use.ENC, config.encryptionKey(), "hub.keys.encryption-key");
        } catch (MalformedException e) {
            throw new StartupException(e.getMessage());
        }
    }

    private void ensureKey(Use use, Optional<String> supplied, String setting) {
        PublicJsonWebKey suppliedKey;
        try {
            suppliedKey =
                    supplied.map(text -> Jwks.read(new Secret(text.strip()))).orElse(null);
        } catch (MalformedException e) {
            throw new StartupException(setting + ": " + e.getMessage());
        }
        if (published.fresh().await().indefinitely().stream().noneMatch(key -> key.use() == use)) {
            PublicJsonWebKey first = suppliedKey == null ? Jwks.generateRsa() : suppliedKey;
            database.execute(ADD_FIRST, first.getKeyId(), Json.label(use), encrypt(first))
                    .await()
                    .indefinitely();
        }
        if (suppliedKey != null) {
            add(use, suppliedKey, config.lead()).await().indefinitely();
        }
    }

    /** Returns the published keys, newest first. While the database is down, returns the keys that were last read. */
    public Uni<List<HubKey>> published() {
        return published.fresh().onFailure(UnavailableException.class).recoverWithUni(published.get());
    }

    /** Returns the private keys of all published encryption keys, because a sender may have cached any of them. */
    public Uni<List<PrivateKey>> decryptionKeys(boolean fresh) {
        return (fresh ? published.fresh() : published.get())
                .map(keys -> keys.stream()
                        .filter(key -> key.use() == Use.ENC)
                        .map(key -> key.pair().getPrivateKey())
                        .toList());
    }

    public Uni<HubKey> active(Use use) {
        return published().map(keys -> activeAmong(keys, use));
    }

    public HubKey activeAmong(List<HubKey> keys, Use use) {
        Instant now = clock.instant();
        return keys.stream()
                .filter(key -> key.use() == use && !key.activeFrom().isAfter(now))
                .findFirst()
                .orElseThrow(() -> new UnavailableException("the hub has no key in use for " + Json.label(use)));
    }

    /**
     * Publishes a key now, and activates it after the lead time. Older keys stay published for the overlap period after
     * the activation. Returns false if the hub has or had a key with the same ID.
     */
    public Uni<Boolean> add(Use use, PublicJsonWebKey key, @Nullable Duration lead) {
        Instant activeFrom = clock.instant().plus(requireNonNullElse(lead, config.lead()));
        return database.execute(
                        ADD,
                        key.getKeyId(),
                        Json.label(use),
                        encrypt(key),
                        activeFrom,
                        activeFrom.plus(config.overlap()))
                .map(added -> added.size() > 0);
    }

    /** Erases a key immediately. If the key was not active yet, the key that it would have replaced stays published. */
    public Uni<Void> withdraw(HubKey key) {
        return database.execute("""
                        update hub_key
                        set sealed = case when kid = $1 then null else sealed end,
                            published_until = case when kid = (
                                select kid from hub_key where use = $2 and sealed is not null and kid <> $1
                                order by active_from desc, number desc limit 1) then null else published_until end
                        where use = $2""", key.id(), Json.label(key.use())).replaceWithVoid();
    }

    private String encrypt(PublicJsonWebKey key) {
        return box.encrypt(
                EncryptedColumn.KEY.locationOf(key.getKeyId()), Jwks.write(key).value());
    }

    private Uni<List<HubKey>> read() {
        Map<String, PublicJsonWebKey> parsed = new HashMap<>();
        return database.list(
                        row -> new HubKey(
                                parsed.computeIfAbsent(
                                        row.getString("sealed"), encrypted -> decrypt(row.getString("kid"), encrypted)),
                                Json.parseEnum(Use.class, row.getString("use")),
                                row.getOffsetDateTime("active_from").toInstant(),
                                Database.instant(row, "published_until")),
                        PUBLISHED,
                        clock.instant())
                .invoke(() -> byCiphertext = parsed);
    }

    private PublicJsonWebKey decrypt(String kid, String encrypted) {
        PublicJsonWebKey known = byCiphertext.get(encrypted);
        return known != null
                ? known
                : Jwks.read(new Secret(box.decrypt(EncryptedColumn.KEY.locationOf(kid), encrypted)));
    }
}
