package io.ssfhub.admin.console;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.validation.token.ParsedJwt;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the console reads from an event's data.
 *
 *  @param level the risk level that the event states, if any
 */
public record EventView(
        EventReport event,
        @Nullable String reason,
        @Nullable String level,
        @Nullable String session) {
    static EventView of(EventReport event) {
        String session = event.subject() == null || event.allSessions()
                ? null
                : Subject.read(event.subject(), "subject")
                        .members(event.issuer())
                        .getOrDefault(SubjectPart.SESSION, List.of())
                        .stream()
                        .map(Identifier::value)
                        .findFirst()
                        .orElse(null);
        return new EventView(
                event,
                firstText(event.data(), "reason_admin", "reason_user", "risk_reason", "reason"),
                event.effect() == Effect.SET_RISK ? firstText(event.data(), "current_level") : null,
                session);
    }

    /** Returns the decoded SET, or null if the event did not come in one. */
    public @Nullable ParsedJwt set() {
        return event.set() == null ? null : ParsedJwt.parse(event.set());
    }

    /** Returns the operator who made the event, or else its source. */
    public String sender() {
        return event.source().equals(SecurityEvent.OPERATOR)
                ? event.data().path("operator").asText(event.source())
                : event.source();
    }

    private static @Nullable String firstText(JsonNode data, String... fields) {
        return Stream.of(fields)
                .map(data::path)
                .flatMap(value -> Stream.concat(Stream.of(value, value.path("en")), value.valueStream()))
                .filter(JsonNode::isTextual)
                .map(JsonNode::textValue)
                .findFirst()
                .orElse(null);
    }
}
