package io.ssfhub.source.settings;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.event.Condition;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EffectRule;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The rules that change the effects of a source's events, each by event type. A source's rule takes precedence over the
 * hub's, and the hub's over the profile's.
 */
public record EffectSettings(
        Map<String, EffectRule> ofSource, Map<String, EffectRule> ofHub, Map<String, EffectRule> ofProfile) {
    static final EffectSettings NONE = new EffectSettings(Map.of(), Map.of(), Map.of());

    private static final String OTHERWISE = "otherwise";
    private static final String DEFAULT = "default";

    /** Reads an {@code effects} setting. */
    static Map<String, EffectRule> read(Fields byType, UnaryOperator<String> resolveType) {
        Map<String, EffectRule> rules = new HashMap<>();
        for (String type : byType.names()) {
            rules.put(byType.parsed(type, type, resolveType), rule(byType, type));
        }
        return Map.copyOf(rules);
    }

    private static EffectRule rule(Fields parent, String field) {
        JsonNode written = parent.raw(field);
        if (written.isArray()) {
            throw parent.invalid(
                    field, "expected an effect, or when, effect and otherwise; put a further rule under otherwise");
        }
        if (!written.isObject()) {
            return EffectRule.always(effect(parent, field));
        }
        Fields rule = parent.mapping(field).allowOnly("when", "effect", OTHERWISE);
        return new EffectRule(
                rule.parsed("when", rule.raw("when"), Condition::parse), effect(rule, "effect"), otherwise(rule));
    }

    /** The field is required, because readers of "revoke when ..." disagree about what happens in the other case. */
    private static @Nullable EffectRule otherwise(Fields rule) {
        if (!rule.has(OTHERWISE)) {
            throw rule.invalid(
                    OTHERWISE,
                    "is missing; expected the effect when the condition is not met, such as none, or " + DEFAULT);
        }
        return rule.raw(OTHERWISE).asText().strip().equalsIgnoreCase(DEFAULT) ? null : rule(rule, OTHERWISE);
    }

    private static Effect effect(Fields fields, String field) {
        return fields.required(
                field, fields.choice(field, Effect.class, Json::label), "an effect such as revoke or none");
    }

    Effect apply(String type, JsonNode data, Effect byDefault) {
        return apply(
                ofSource.get(type), data, apply(ofHub.get(type), data, apply(ofProfile.get(type), data, byDefault)));
    }

    private static Effect apply(@Nullable EffectRule rule, JsonNode data, Effect byDefault) {
        return rule == null ? byDefault : rule.apply(data, byDefault);
    }

    /** Returns the operator's rule for the type, or null if there is none. */
    public @Nullable EffectRule configuredFor(String type) {
        return ofSource.getOrDefault(type, ofHub.get(type));
    }
}
