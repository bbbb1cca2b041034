package io.ssfhub.source.settings;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.DefaultEffects;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.validation.template.Template;
import io.ssfhub.validation.token.Profile;
import io.ssfhub.validation.token.VerifiedSet;
import io.ssfhub.validation.token.VerifiedSet.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Determines the effect of a source's events and which of their data is stored. The policy is applied once, when an
 * event arrives, and the result is stored with the event.
 *
 * @param effects the rules that override the default effects
 * @param tokenIssuers additional issuers whose access tokens and ID tokens use this source's subject identifiers
 * @param omittedData the fields to remove from an event's body, in lower case. An entry is either a field name, which
 *     matches at any depth, or a dotted path.
 */
public record SourcePolicy(
        EffectSettings effects,
        boolean observeOnly,
        boolean widenToUser,
        List<String> tokenIssuers,
        Set<String> omittedData,
        SourceRestrictions restrictions,
        boolean appliesDeviceSignalsToUser,
        Duration clockMargin) {
    private static final Duration MAX_CLOCK_MARGIN = Duration.ofHours(1);

    public static final SourcePolicy DEFAULT = new SourcePolicy(
            EffectSettings.NONE, false, false, List.of(), Set.of(), SourceRestrictions.UNLIMITED, false, Duration.ZERO);

    /** The session ID with which Keycloak refers to all sessions of a user. */
    private static final String ALL_SESSIONS_ID = "ALL";

    private static final List<String> READ_BY_CONSUMERS = List.of("current_level", "principal");

    static SourcePolicy read(Fields source, Profile profile) {
        UnaryOperator<String> resolveType = source.has("template") ? EventType::resolveLeniently : EventType::resolve;
        EffectSettings effects = new EffectSettings(
                source.has("effects") ? EffectSettings.read(source.mapping("effects"), resolveType) : Map.of(),
                Map.of(),
                profile.defaultEffects());
        List<String> omitted = source.texts("omit_data").stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .toList();
        if (!Collections.disjoint(omitted, READ_BY_CONSUMERS)) {
            throw source.invalid(
                    "omit_data",
                    "cannot name " + String.join(" or ", READ_BY_CONSUMERS) + ", which the risk consumer reads");
        }
        return new SourcePolicy(
                effects,
                source.flag("observe_only"),
                source.flag("widen_to_user"),
                Stream.of("token_issuers", "issuer_aliases")
                        .flatMap(field -> source.texts(field).stream())
                        .map(Identifier::normalizeIssuer)
                        .distinct()
                        .toList(),
                Set.copyOf(omitted),
                SourceRestrictions.read(source, resolveType),
                source.flag("device_signals_apply_to_user"),
                source.parsed(
                        "clock_margin",
                        source.duration("clock_margin", Duration.ZERO),
                        SourcePolicy::checkClockMargin));
    }

    private static Duration checkClockMargin(Duration margin) {
        if (margin.compareTo(MAX_CLOCK_MARGIN) > 0 || margin.toMillisPart() != 0) {
            throw new MalformedException("expected whole seconds, and at most 1h");
        }
        return margin;
    }

    /** Returns whether {@code omit_data} removes the field at this dotted path, or an object around it. */
    public boolean omits(String path) {
        String lowerCase = path.toLowerCase(Locale.ROOT);
        return omittedData.stream().anyMatch(name -> ("." + lowerCase + ".").contains("." + name + "."));
    }

    public SecurityEvent apply(String source, VerifiedSet set, Event event, Instant receivedAt) {
        return apply(SecurityEvent.idOf(source, set.jti(), event.type()), source, set, event, receivedAt, false);
    }

    /**
     * Applies the policy to an event from custom JSON. The extracted ID is unique only within its entity, and two
     * entities may map to the same event type. The event ID therefore includes the entity if it differs from the type.
     */
    public SecurityEvent apply(
            String source, String issuer, boolean isSentByIssuer, Template.Extracted extracted, Instant receivedAt) {
        Event event = extracted.event();
        UUID id = event.type().equals(extracted.entity())
                ? SecurityEvent.idOf(source, extracted.id(), event.type())
                : Digest.uuid(source, extracted.id(), event.type(), extracted.entity());
        return apply(
                id,
                source,
                new VerifiedSet(null, issuer, extracted.id(), null, receivedAt, List.of(event)),
                event,
                receivedAt,
                !isSentByIssuer);
    }

    private SecurityEvent apply(
            UUID id, String source, VerifiedSet set, Event sent, Instant receivedAt, boolean isFromThirdParty) {
        Event event = restrictions.narrow(sent, set.issuer(), tokenIssuers);
        Subject subject = event.subject();
        Effect effect = subject == null
                ? Effect.NONE
                : effects.apply(event.type(), event.data(), DefaultEffects.of(event.type(), subject, event.data()));
        ObjectNode data = omittedData.isEmpty() ? event.data() : event.data().deepCopy();
        if (!omittedData.isEmpty()) {
            omit(data, "");
        }
        return new SecurityEvent(
                id,
                source,
                set.issuer(),
                set.jti(),
                set.txn(),
                event.type(),
                subject,
                effect,
                observeOnly || !restrictions.allows(event, set.issuer(), tokenIssuers),
                subject != null && meansAllSessions(subject.members(set.issuer())),
                tokenIssuers,
                event.occurredAt(),
                set.issuedAt(),
                receivedAt,
                data,
                // Drop the original SET if data is omitted, because the SET still contains that data.
                omittedData.isEmpty() ? set.compact() : null,
                appliesDeviceSignalsToUser,
                clockMargin,
                isFromThirdParty);
    }

    private void omit(JsonNode json, String prefix) {
        if (json instanceof ObjectNode object) {
            object.properties()
                    .removeIf(field -> Stream.of(field.getKey(), prefix + field.getKey())
                            .anyMatch(name -> omittedData.contains(name.toLowerCase(Locale.ROOT))));
            object.forEachEntry((name, value) -> omit(value, prefix + name + "."));
        } else {
            json.forEach(element -> omit(element, prefix));
        }
    }

    private boolean meansAllSessions(Map<SubjectPart, List<Identifier>> members) {
        List<Identifier> session = members.get(SubjectPart.SESSION);
        return members.containsKey(SubjectPart.USER)
                && session != null
                && (widenToUser
                        || session.stream()
                                .anyMatch(id -> id.kind() == Identifier.Kind.OPAQUE
                                        && id.value().equals(ALL_SESSIONS_ID)));
    }
}
