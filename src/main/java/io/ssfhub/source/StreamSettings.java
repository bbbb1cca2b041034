package io.ssfhub.source;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.config.Durations;
import io.ssfhub.config.Fields;
import io.ssfhub.event.EventType;
import io.ssfhub.event.Subject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a source asks of the stream that the hub keeps for it.
 *
 * @param events type URIs; empty for all that the hub knows
 * @param id an existing stream that the hub is to take over
 * @param verifyEvery zero to verify only when the stream is new
 */
public record StreamSettings(
        List<String> events,
        List<Subject> subjects,
        @Nullable String id,
        Duration verifyEvery) {
    private static final Duration DEFAULT_VERIFY_EVERY = Duration.ofMinutes(15);

    static StreamSettings read(Fields source) {
        return new StreamSettings(
                source.texts("events").stream()
                        .map(name -> source.parsed("events", name, EventType::resolve))
                        .distinct()
                        .toList(),
                subjects(source),
                source.text("stream_id"),
                requireNonNullElse(source.optional("verify_every", Durations::parse), DEFAULT_VERIFY_EVERY));
    }

    private static List<Subject> subjects(Fields source) {
        JsonNode written = source.raw("subjects");
        if (!written.isMissingNode() && !written.isArray()) {
            throw source.invalid(
                    "subjects",
                    "expected a list of subjects such as {\"format\": \"email\", \"email\": \"alice@example.com\"}");
        }
        List<Subject> subjects = new ArrayList<>();
        for (JsonNode element : written) {
            subjects.add(source.parsed("subjects", element, json -> Subject.read(json, "[" + subjects.size() + "]")));
        }
        return subjects.stream().distinct().toList();
    }

    public List<String> eventsRequested() {
        return events.isEmpty()
                ? Stream.of(EventType.values())
                        .filter(type ->
                                type.family() == EventType.Family.CAEP || type.family() == EventType.Family.RISC)
                        .map(EventType::uri)
                        .toList()
                : events;
    }
}
