package io.ssfhub.admin.keys;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.settings.TestEvent;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.database.Reencryption;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.platform.keys.HubKey;
import io.ssfhub.platform.keys.HubKeyStore;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.platform.keys.Jwts;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.OptionalBody;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jspecify.annotations.Nullable;

/** Rotates the hub's keys, re-encrypts stored secrets, and signs test events. */
@Singleton
public class KeyService {
    /** The audience is fixed, so that a receiver of the hub's forwarded events never accepts a test SET. */
    private static final String TEST_AUDIENCE = "ssf-hub-test";

    public enum KeyState {
        NEXT,
        ACTIVE,
        REPLACED
    }

    public record KeyReport(
            String kid,
            HubKey.Use use,
            KeyState state,
            Instant activeFrom,
            @Nullable Instant publishedUntil,
            ObjectNode jwk) {}

    @OptionalBody
    public record NewKey(
            HubKey.@Nullable Use use,

            @Schema(description = "PEM or a JWK. Default: a new RSA key.") @Nullable
            Secret privateKey,

            @Nullable Duration activeIn) {}

    /** How many values were encrypted again, and how many neither key can decrypt. */
    public record Resealed(int resealed, int unreadable) {}

    public record TestSet(String issuer, String audience, String set) {}

    private final HubKeyStore keys;
    private final Reencryption reencryption;
    private final Clock clock;
    private final String issuer;

    KeyService(HubKeyStore keys, Reencryption reencryption, Clock clock, HubConfig config) {
        this.keys = keys;
        this.reencryption = reencryption;
        this.clock = clock;
        this.issuer = Urls.withoutTrailingSlash(config.publicUrl());
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<List<KeyReport>> list() {
        return keys.published()
                .map(all -> all.stream().map(key -> describe(key, all)).toList());
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("rotate key")
    public Uni<KeyReport> rotate(NewKey request) {
        HubKey.Use use = requireNonNullElse(request.use(), HubKey.Use.SIG);
        Secret supplied = request.privateKey();
        return Unis.onWorker(() ->
                        supplied == null ? Jwks.generateRsa() : Requests.field("private_key", supplied, Jwks::read))
                .invoke(key -> {
                    if (use == HubKey.Use.ENC && !(key instanceof RsaJsonWebKey)) {
                        throw new InvalidFieldException("private_key", "expected an RSA key for encryption");
                    }
                })
                .call(key -> keys.add(use, key, request.activeIn()).invoke(added -> {
                    if (!added) {
                        throw new ProblemException(409, "the hub has, or once had, a key with this id");
                    }
                }))
                .chain(key -> keys.published().map(all -> describe(find(key.getKeyId(), all), all)));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("withdraw key")
    public Uni<Void> withdraw(String kid) {
        return keys.published().chain(all -> {
            HubKey key = find(kid, all);
            if (describe(key, all).state() == KeyState.ACTIVE) {
                throw new ProblemException(409, "this key is in use; first add another with \"active_in\": \"0s\"");
            }
            return keys.withdraw(key).replaceWithVoid();
        });
    }

    /** Re-encrypts stored secrets during a rotation of {@code HUB_SECRET_KEY}, so that the old key can be removed. */
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("reseal secrets")
    public Uni<Resealed> reseal() {
        return reencryption.run().map(count -> new Resealed(count.reencrypted(), count.unreadable()));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("sign test event")
    public Uni<TestSet> signTestEvent(TestEvent event) {
        ObjectNode claims = Json.object()
                .put("iss", issuer)
                .put("aud", TEST_AUDIENCE)
                .put("jti", UUID.randomUUID().toString())
                .put("iat", clock.instant().getEpochSecond())
                .set("sub_id", event.subject().json());
        claims.putObject("events").set(event.typeUri(), event.dataOrEmpty());
        return keys.active(HubKey.Use.SIG)
                .chain(key -> Unis.onWorker(
                        () -> Jwts.sign(claims, key.pair(), header -> header.header("typ", "secevent+jwt"))))
                .map(set -> new TestSet(issuer, TEST_AUDIENCE, set.value()));
    }

    private static HubKey find(String kid, List<HubKey> all) {
        return all.stream()
                .filter(key -> key.id().equals(kid))
                .findFirst()
                .orElseThrow(() -> new ProblemException(404, "no key has the id " + Text.quoted(kid)));
    }

    private KeyReport describe(HubKey key, List<HubKey> all) {
        int newer = all.indexOf(keys.activeAmong(all, key.use())) - all.indexOf(key);
        KeyState state = newer == 0 ? KeyState.ACTIVE : newer > 0 ? KeyState.NEXT : KeyState.REPLACED;
        return new KeyReport(key.id(), key.use(), state, key.activeFrom(), key.publishedUntil(), key.publicJwk());
    }
}
