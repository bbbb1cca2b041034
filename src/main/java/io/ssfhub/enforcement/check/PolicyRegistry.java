package io.ssfhub.enforcement.check;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.accesstoken.TokenIssuer;
import io.ssfhub.enforcement.accesstoken.TokenIssuerRegistry;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.registry.Origin;
import io.ssfhub.platform.registry.Registry;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** All policies known to this replica. A policy named {@code default} always exists. */
@Singleton
public final class PolicyRegistry extends Registry<AccessPolicy> {
    public static final String DEFAULT = "default";

    private final AccessPolicy builtIn = AccessPolicy.read(DEFAULT, Fields.ofJson(Json.object()));
    private final TokenIssuerRegistry issuers;

    PolicyRegistry(
            Database database,
            SecretBox secretBox,
            ConfigFile file,
            TokenIssuerRegistry issuers,
            Clock clock,
            Vertx vertx) {
        super(
                new Kind<>("policy", EncryptedColumn.POLICY, AccessPolicy::read, false, Map.of()),
                declaredIn(file),
                database,
                secretBox,
                clock,
                vertx);
        this.issuers = issuers;
    }

    /**
     * Returns the policies declared in the configuration file, by name. They can name only the file's token issuers.
     *
     * @throws StartupException if a policy or a token issuer is invalid
     */
    public static Map<String, AccessPolicy> declaredIn(ConfigFile file) {
        Collection<TokenIssuer> issuers = TokenIssuerRegistry.declaredIn(file).values();
        return file.readEntries(ConfigFile.Section.POLICIES, (name, fields) -> {
            AccessPolicy policy = AccessPolicy.read(name, fields);
            check(policy, issuers, fields);
            return policy;
        });
    }

    /** Returns the policy. Throws {@link MalformedException} if there is no such policy. */
    public AccessPolicy require(String name) {
        AccessPolicy policy = named(name);
        if (policy != null) {
            return policy;
        }
        // The built-in policy must not replace a stored one, which may be stricter.
        if (unreadable().contains(name)) {
            throw new MalformedException("the stored policy " + Text.quoted(name) + " cannot be read; put it again");
        }
        if (name.equals(DEFAULT)) {
            return builtIn;
        }
        throw new MalformedException("no policy has the name " + Text.quoted(name));
    }

    /** Returns all policies as of the last reload, sorted by name, with the built-in one unless it is replaced. */
    public List<Entry<AccessPolicy>> all() {
        Map<String, Entry<AccessPolicy>> all = new TreeMap<>(cached());
        if (!unreadable().contains(DEFAULT)) {
            all.putIfAbsent(DEFAULT, new Entry<>(builtIn, Instant.EPOCH, Origin.BUILT_IN));
        }
        return List.copyOf(all.values());
    }

    @Override
    public Uni<Change<AccessPolicy>> prepare(String name, ObjectNode settings) {
        return issuers.fresh().chain(() -> super.prepare(name, settings));
    }

    @Override
    protected void checkRequest(AccessPolicy policy, Fields fields) {
        check(policy, issuers.all(), fields);
    }

    private static void check(AccessPolicy policy, Collection<TokenIssuer> issuers, Fields fields) {
        for (String name : policy.issuers()) {
            if (issuers.stream().noneMatch(issuer -> issuer.name().equals(name))) {
                throw fields.invalid("token_issuers", Text.quoted(name) + " is not the name of any token issuer");
            }
        }
        for (String audience : policy.audiences()) {
            if (issuers.stream()
                    .noneMatch(issuer -> issuer.settings().audiences().contains(audience))) {
                throw fields.invalid("audience", Text.quoted(audience) + " is not the audience of any token issuer");
            }
        }
    }
}
