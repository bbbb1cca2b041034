package io.ssfhub.source;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.config.Fields;
import io.ssfhub.event.DefaultEffects;
import io.ssfhub.event.Effect;
import io.ssfhub.event.EventType;
import io.ssfhub.event.Identifier;
import io.ssfhub.event.Json;
import io.ssfhub.event.SecurityEvent;
import io.ssfhub.event.Subject;
import io.ssfhub.set.VerifiedSet;
import io.ssfhub.set.VerifiedSet.Member;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a source's events may do. It is applied once, on arrival, and its outcome travels with the event.
 *
 * @param effects by type URI, in place of the default
 * @param tokenIssuers further issuers whose tokens carry this source's ids
 */
public record Policy(Map<String, Effect> effects, boolean observeOnly, boolean widenToUser, List<String> tokenIssuers) {
    /** Keycloak's session id for every session of the user. */
    private static final String EVERY_SESSION = "ALL";

    static Policy read(Fields source) {
        Map<String, Effect> effects = new HashMap<>();
        if (source.has("effects")) {
            Fields byType = source.mapping("effects");
            for (String type : byType.names()) {
                effects.put(
                        byType.parsed(type, type, EventType::resolve),
                        byType.required(
                                type,
                                byType.choice(type, Effect.class, Json::label),
                                "an effect such as revoke or none"));
            }
        }
        return new Policy(
                Map.copyOf(effects),
                source.flag("observe_only"),
                source.flag("widen_to_user"),
                source.texts("token_issuers").stream()
                        .map(Identifier::comparableIssuer)
                        .toList());
    }

    public SecurityEvent apply(String source, VerifiedSet set, Member event, Instant receivedAt) {
        Subject subject = event.subject();
        Effect effect = subject == null
                ? Effect.NONE
                : effects.getOrDefault(event.type(), DefaultEffects.of(event.type(), event.data()));
        return new SecurityEvent(
                SecurityEvent.idOf(source, set.jti(), event.type()),
                source,
                set.issuer(),
                set.jti(),
                set.txn(),
                event.type(),
                subject,
                effect,
                observeOnly,
                subject != null && meansAllSessions(subject),
                tokenIssuers,
                event.occurredAt(),
                set.issuedAt(),
                receivedAt,
                event.data(),
                set.compact());
    }

    private boolean meansAllSessions(Subject subject) {
        JsonNode session = subject.json().path("session");
        return subject.json().has("user")
                && session.isObject()
                && (widenToUser || EVERY_SESSION.equals(session.path("id").textValue()));
    }
}
