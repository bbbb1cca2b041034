package io.ssfhub.action.rule;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.action.connector.EventOrigin;
import io.ssfhub.action.connector.Target;
import io.ssfhub.action.connector.TargetAuth;
import io.ssfhub.action.connector.TargetType;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.httpclient.NetworkPolicy;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import io.ssfhub.platform.registry.Configured;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operator's settings for one action. The fields are described in docs/reference/actions.md.
 *
 * @param rateLimit null if the action has no rate limit
 * @param echoSources the sources through which events caused by this action come back, in addition to the target's own
 *     issuer
 * @param settingsJson the settings as API JSON, including secrets
 * @param maskedSettings the same JSON with every secret masked
 */
public record Action(
        String name,
        ActionRule rule,
        Target target,
        TargetAuth auth,
        NetworkPolicy network,
        boolean dryRun,
        @Nullable ActionRateLimit rateLimit,
        List<String> echoSources,
        Secret settingsJson,
        ObjectNode maskedSettings)
        implements Configured {
    private static final List<String> COMMON_FIELDS =
            List.of("type", "events", "sources", "min_risk", "when", "dry_run", "rate_limit", "echo_sources");

    /**
     * Reads an action from its settings.
     *
     * @throws InvalidFieldException if a field is missing or invalid
     */
    public static Action read(String name, Fields fields) {
        fields.parsed("name", name, ResourceNames::check);
        TargetType chosen = fields.choice("type", TargetType.class, Json::label);
        List<TargetType> possible = chosen == null ? List.of(TargetType.values()) : List.of(chosen);
        fields.allowOnly(
                Stream.concat(COMMON_FIELDS.stream(), possible.stream().flatMap(type -> type.fields().stream()))
                        .distinct()
                        .toArray(String[]::new));
        TargetType type = fields.required(
                "type", chosen, "one of " + possible.stream().map(Json::label).collect(Collectors.joining(", ")));
        NetworkPolicyReader network = new NetworkPolicyReader(fields);
        TargetType.Destination destination = type.read(fields, network);
        Target target = destination.target();
        // Many hosted endpoints take their API key in the query string, so mask it like a secret.
        if (!target.hasSecretPath()) {
            fields.maskQuery("url");
        }
        // fields.plain() and fields.masked() contain only the fields read so far. Arguments are evaluated in order, so
        // these two must stay last.
        return new Action(
                name,
                ActionRule.read(fields, target),
                target,
                destination.auth(),
                network.policy(),
                fields.flag("dry_run"),
                ActionRateLimit.read(
                        fields, target.endsSessions() || !target.issuers().isEmpty()),
                ActionRule.sourceNames(fields, "echo_sources"),
                new Secret(Json.write(fields.plain())),
                fields.masked());
    }

    public boolean matches(SecurityEvent event) {
        return rule.matches(event, target);
    }

    /**
     * Returns whether a matching event is skipped because the target itself reported it. A rule that lists its sources
     * asks for their events explicitly, so it skips none.
     */
    public boolean skipsAsOwnEvent(SecurityEvent event, EventOrigin sender) {
        return rule.sources().isEmpty() && target.isOwnEvent(event, sender);
    }

    /** Returns the rate limit that applies now, or null. A dry run calls nobody, so it is not limited. */
    public @Nullable ActionRateLimit activeRateLimit() {
        return dryRun ? null : rateLimit;
    }

    /** Returns whether this action can cause events that the hub is able to recognise when they come back. */
    public boolean canCauseEvents() {
        return target.canCauseEvents() || !echoSources.isEmpty();
    }

    @Override
    public String toString() {
        return "action " + name;
    }
}
