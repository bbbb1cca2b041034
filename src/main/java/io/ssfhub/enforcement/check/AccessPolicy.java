package io.ssfhub.enforcement.check;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.decision.Caveat;
import io.ssfhub.core.decision.DecisionPolicy;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.SpellingSuggestions;
import io.ssfhub.platform.registry.Configured;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the operator demands at one group of endpoints.
 *
 * @param issuers the names of the token issuers that forward auth accepts; empty for all
 * @param audiences the audiences that forward auth accepts; empty for all of each issuer's
 * @param challengesForSignIn whether forward auth asks for a new sign-in as RFC 9470 describes
 * @param preflights how forward auth recognises the CORS preflights that it allows; null if it allows none
 */
public record AccessPolicy(
        String name,
        DecisionPolicy decision,
        List<String> issuers,
        List<String> audiences,
        boolean challengesForSignIn,
        @Nullable PreflightMethod preflights,
        ObjectNode maskedSettings)
        implements Configured {

    /** How to judge a token that has neither {@code iat} nor {@code auth_time}. */
    private enum WithoutTimes {
        DENY_IF_REVOKED,
        BLOCKS_AND_RISK
    }

    static AccessPolicy read(String name, Fields policy) {
        policy.allowOnly(
                "max_risk",
                "token_issuers",
                "audience",
                "deny_on_caveats",
                "sign_in_challenge",
                "without_times",
                "allow_preflights_by");
        return new AccessPolicy(
                name,
                new DecisionPolicy(
                        policy.choice("max_risk", RiskLevel.class, Json::label),
                        deniedCaveats(policy),
                        policy.choice("without_times", WithoutTimes.class, Json::label) == WithoutTimes.BLOCKS_AND_RISK,
                        Duration.ZERO,
                        true),
                policy.filterList("token_issuers", issuer -> issuer),
                policy.filterList("audience", audience -> audience),
                policy.flag("sign_in_challenge"),
                policy.choice("allow_preflights_by", PreflightMethod.class, Json::label),
                policy.masked());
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

    /** A policy has no secrets. */
    @Override
    public Secret settingsJson() {
        return new Secret(Json.write(maskedSettings));
    }
}
