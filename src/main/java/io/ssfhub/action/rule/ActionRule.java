package io.ssfhub.action.rule;

import io.ssfhub.action.connector.Target;
import io.ssfhub.core.event.Condition;
import io.ssfhub.core.event.DefaultEffects;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.config.SpellingSuggestions;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Selects the events that trigger an action. An empty set means no restriction.
 *
 * @param events event type URIs, or the type names used by custom JSON sources
 * @param when a condition on the stored data. An event that lacks one of its fields passes, because {@code omit_data}
 *     may have removed the field.
 */
public record ActionRule(
        Set<String> events, Set<String> sources, @Nullable RiskLevel minRisk, Condition when) {
    private static final List<String> SHORT_NAMES =
            Stream.of(EventType.values()).map(EventType::shortName).toList();

    static ActionRule read(Fields action, Target target) {
        List<List<String>> events = action.filterList("events", ActionRule::resolveEventTypes);
        for (List<String> types : events) {
            if (types.stream().noneMatch(target::supports)) {
                throw action.invalid("events", "this target has no use for " + Text.quoted(types.get(0)));
            }
        }
        return new ActionRule(
                events.stream().flatMap(List::stream).collect(Collectors.toUnmodifiableSet()),
                Set.copyOf(sourceNames(action, "sources")),
                action.choice("min_risk", RiskLevel.class, Json::label),
                condition(action));
    }

    private static Condition condition(Fields action) {
        if (!action.has("when")) {
            return Condition.ALWAYS;
        }
        Condition when = action.parsed("when", action.raw("when"), Condition::parse);
        if (!action.has("events")) {
            throw action.invalid(
                    "when", "needs events too, because an event of another type would lack the field and so pass");
        }
        return when;
    }

    static List<String> sourceNames(Fields action, String field) {
        return action.filterList(field, name -> name.equals(SecurityEvent.OPERATOR) ? name : ResourceNames.check(name));
    }

    /**
     * Returns the event types that a configured name can stand for. Custom JSON types can have any name, so an unknown
     * name is an error only if it looks like a misspelling of a known type.
     */
    private static List<String> resolveEventTypes(String name) {
        String hyphenated = name.replace('_', '-');
        String known = EventType.resolveLeniently(hyphenated);
        if (!known.equals(hyphenated)) {
            return List.of(name, known);
        }
        if (name.matches("[a-z-]+")
                && SpellingSuggestions.nearest(name, SHORT_NAMES).isPresent()) {
            throw new MalformedException(
                    SpellingSuggestions.unknownNameMessage("event type " + Text.quoted(name), name, SHORT_NAMES));
        }
        return List.of(name);
    }

    boolean matches(SecurityEvent event, Target target) {
        EventType type = EventType.ofUri(event.type());
        boolean isNamed = events.contains(event.type());
        if (event.observeOnly()
                || !target.supports(event.type())
                || !(sources.isEmpty() || sources.contains(event.source()))
                || !(isNamed || (events.isEmpty() && (type == null || !type.isStreamControl())))
                || when.test(event.data()) == Condition.Result.NOT_MET) {
            return false;
        }
        RiskLevel level = levelOf(event, type);
        if (minRisk != null && (level == null ? !isNamed : level.compareTo(minRisk) < 0)) {
            return false;
        }
        return !target.endsSessions()
                || event.effect() == Effect.REVOKE
                || event.effect() == Effect.BLOCK
                || ((isNamed || minRisk != null) && !isBenign(event, type, level));
    }

    /**
     * Returns the risk level of the event, or null if it has none. An assurance level change uses the same field and
     * some of the same values with the opposite meaning, so its level is ignored.
     */
    private static @Nullable RiskLevel levelOf(SecurityEvent event, @Nullable EventType type) {
        RiskLevel stated = type == EventType.ASSURANCE_LEVEL_CHANGE ? null : RiskLevel.fromEventData(event.data());
        return stated == null && event.effect() == Effect.SET_RISK ? RiskLevel.HIGH : stated;
    }

    /**
     * Returns whether the event lowers risk, unblocks, or reports a harmless change. Several event types report both
     * improvements and threats. An improvement must not cause a logout, even if the rule lists the type.
     */
    private static boolean isBenign(SecurityEvent event, @Nullable EventType type, @Nullable RiskLevel level) {
        Effect defaultEffect = DefaultEffects.of(event.type(), event.data());
        return (level != null && isLoweredRisk(event, level))
                || event.effect() == Effect.UNBLOCK
                || defaultEffect == Effect.UNBLOCK
                || defaultEffect == Effect.UNBLOCK_DEVICE
                || (defaultEffect == Effect.NONE
                        && (type == EventType.CREDENTIAL_CHANGE || type == EventType.ASSURANCE_LEVEL_CHANGE));
    }

    /** Without a previous level, a low level counts as lowered, because that is how a sender reports an all-clear. */
    private static boolean isLoweredRisk(SecurityEvent event, RiskLevel level) {
        RiskLevel previous =
                RiskLevel.fromName(event.data().path("previous_level").asText(""));
        return level == RiskLevel.NONE || (previous == null ? level == RiskLevel.LOW : level.compareTo(previous) < 0);
    }
}
