package io.ssfhub.enforcement.accesstoken;

import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.registry.Registry;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** All token issuers known to this replica. */
@Singleton
public final class TokenIssuerRegistry extends Registry<TokenIssuer> {
    TokenIssuerRegistry(Database database, SecretBox secretBox, ConfigFile file, Clock clock, Vertx vertx) {
        super(
                new Kind<>("token issuer", EncryptedColumn.TOKEN_ISSUER, TokenIssuer::read, false, Map.of()),
                declaredIn(file),
                database,
                secretBox,
                clock,
                vertx);
    }

    /**
     * Returns the issuers declared in the configuration file, by name.
     *
     * @throws StartupException if an entry is invalid
     */
    public static Map<String, TokenIssuer> declaredIn(ConfigFile file) {
        Set<String> names = file.readEntries(ConfigFile.Section.TOKEN_ISSUERS, (name, fields) -> name)
                .keySet();
        List<TokenIssuer> earlier = new ArrayList<>();
        return file.readEntries(ConfigFile.Section.TOKEN_ISSUERS, (name, fields) -> {
            TokenIssuer issuer = TokenIssuer.read(name, fields);
            check(issuer, earlier, names, fields);
            earlier.add(issuer);
            return issuer;
        });
    }

    public List<TokenIssuer> all() {
        return cached().values().stream().map(Entry::item).toList();
    }

    /**
     * Returns one item for each normalized issuer. Two items can have the same issuer if one was added to the file
     * later, and then the file's counts.
     */
    Map<String, TokenIssuer> byIssuer() {
        Map<String, TokenIssuer> found = new HashMap<>();
        Stream.concat(declared().values().stream(), all().stream())
                .forEach(issuer -> found.putIfAbsent(issuer.normalizedIssuer(), issuer));
        return found;
    }

    @Override
    protected void checkRequest(TokenIssuer issuer, Fields fields) {
        check(issuer, all(), cached().keySet(), fields);
    }

    private static void check(TokenIssuer issuer, List<TokenIssuer> others, Set<String> names, Fields fields) {
        for (TokenIssuer other : others) {
            if (!other.name().equals(issuer.name()) && other.normalizedIssuer().equals(issuer.normalizedIssuer())) {
                throw fields.invalid(
                        "issuer",
                        "is that of another entry, " + other.name() + "; give one entry all of its audiences");
            }
        }
        for (String other : issuer.settings().sharesIdsWith()) {
            if (!names.contains(other) && !TokenIssuerSettings.looksLikeIssuer(other)) {
                throw fields.invalid(
                        "shares_ids_with", Text.quoted(other) + " is neither a URL nor the name of a token issuer");
            }
        }
    }
}
