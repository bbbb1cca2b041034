package io.ssfhub.enforcement.check;

import io.ssfhub.core.decision.Caveat;
import io.ssfhub.core.decision.DecisionPolicy;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.accesstoken.TokenIssuerSettings;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.SpellingSuggestions;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The policies in the configuration file, by name. A policy named {@code default} always exists. */
@Singleton
public final class AccessPolicies {
    public static final String DEFAULT = "default";

    /**
     * What the operator demands at one group of endpoints.
     *
     * @param issuers the names of the token issuers that forward auth accepts; empty for all
     * @param audiences the audiences that forward auth accepts; empty for all of each issuer's
     * @param challengesForSignIn whether forward auth asks for a new sign-in as RFC 9470 describes
     * @param preflights how forward auth recognises the CORS preflights that it allows; null if it allows none
     */
    public record AccessPolicy(
            DecisionPolicy decision,
            List<String> issuers,
            List<String> audiences,
            boolean challengesForSignIn,
            @Nullable PreflightMethod preflights) {}

    /** How to judge a token that has neither {@code iat} nor {@code auth_time}. */
    private enum WithoutTimes {
        DENY_IF_REVOKED,
        BLOCKS_AND_RISK
    }

    private final Map<String, AccessPolicy> byName;

    AccessPolicies(ConfigFile file) {
        this.byName = declaredIn(file, TokenIssuerSettings.declaredIn(file));
    }

    public static Map<String, AccessPolicy> declaredIn(ConfigFile file, Map<String, TokenIssuerSettings> issuers) {
        Map<String, AccessPolicy> all =
                new TreeMap<>(file.readEntries(ConfigFile.Section.POLICIES, (name, policy) -> read(policy, issuers)));
        all.putIfAbsent(DEFAULT, new AccessPolicy(DecisionPolicy.DEFAULT, List.of(), List.of(), false, null));
        return all;
    }

    private static AccessPolicy read(Fields policy, Map<String, TokenIssuerSettings> issuers) {
        policy.allowOnly(
                "max_risk",
                "token_issuers",
                "audience",
                "deny_on_caveats",
                "sign_in_challenge",
                "without_times",
                "allow_preflights_by");
        List<String> audiences = issuers.values().stream()
                .flatMap(issuer -> issuer.audiences().stream())
                .distinct()
                .toList();
        return new AccessPolicy(
                new DecisionPolicy(
                        policy.choice("max_risk", RiskLevel.class, Json::label),
                        deniedCaveats(policy),
                        policy.choice("without_times", WithoutTimes.class, Json::label) == WithoutTimes.BLOCKS_AND_RISK,
                        Duration.ZERO,
                        true),
                policy.filterList("token_issuers", name -> requireAmong("name", name, issuers.keySet())),
                policy.filterList("audience", audience -> requireAmong("audience", audience, audiences)),
                policy.flag("sign_in_challenge"),
                policy.choice("allow_preflights_by", PreflightMethod.class, Json::label));
    }

    /** The setting is true for all caveats, or a list of some. */
    private static Set<Caveat> deniedCaveats(Fields policy) {
        String field = "deny_on_caveats";
        if (policy.has(field)
                && !policy.raw(field).isArray()
                && !policy.raw(field).asText().strip().matches("(?i)no[_-].*")) {
            return policy.flag(field) ? EnumSet.allOf(Caveat.class) : Set.of();
        }
        return policy.texts(field).stream()
                .map(name -> policy.parsed(
                        field, name, text -> SpellingSuggestions.parseChoice(text, Caveat.class, Json::label)))
                .collect(Collectors.toSet());
    }

    private static String requireAmong(String what, String written, Collection<String> known) {
        if (!known.contains(written)) {
            throw new MalformedException(Text.quoted(written) + " is not the " + what + " of any of hub.token-issuers");
        }
        return written;
    }

    /** Throws {@link MalformedException} if there is no such policy. */
    public AccessPolicy named(String name) {
        AccessPolicy policy = byName.get(name);
        if (policy == null) {
            throw new MalformedException(
                    "no policy has the name " + Text.quoted(name) + "; they are set under hub.policies");
        }
        return policy;
    }
}
