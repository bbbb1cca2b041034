package io.ssfhub.validation.template;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.core.json.Timestamps;
import io.ssfhub.validation.token.ParsedJwt;
import io.ssfhub.validation.token.VerifiedSet.Event;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Extracts events from a custom JSON payload. An invalid element is skipped and does not affect the others. */
public final class Template {
    private static final int MAX_ELEMENTS = 5000;
    private static final Pattern DATE_ALONE = Pattern.compile("\\d{4}-?\\d\\d-?\\d\\d");

    /** An earlier time is some other number, such as a count of days. A revocation at that time would stop nobody. */
    private static final Instant EARLIEST_TIME = Instant.parse("2000-01-01T00:00:00Z");

    /** An extracted event. Its {@code id} is unique only within its entity. */
    public record Extracted(int position, String entity, String id, Event event) {}

    /** A problem with one element of the payload. The position is zero-based. */
    public record Fault(int position, String cause) {}

    /**
     * The result of applying a template to a payload.
     *
     * @param skipped problems that prevented an element from producing an event
     * @param warnings problems with elements that still produced an event
     * @param hints results that are valid, but may show a mistake in the template. Only a dry run reports them.
     */
    public record Result(List<Extracted> events, List<Fault> skipped, List<Fault> warnings, List<Fault> hints) {}

    private final @Nullable Selector eventsPath;
    private final List<Entity> entities;
    private final int successStatus;
    private final boolean supportsEventGrid;

    Template(@Nullable Selector eventsPath, List<Entity> entities, int successStatus, boolean answersEventGrid) {
        this.eventsPath = eventsPath;
        this.entities = entities;
        this.successStatus = successStatus;
        this.supportsEventGrid = answersEventGrid;
    }

    /** Returns the HTTP status that the sender expects for a successful delivery. */
    public int successStatus() {
        return successStatus;
    }

    public boolean supportsEventGrid() {
        return supportsEventGrid;
    }

    /**
     * Extracts the events from a payload.
     *
     * @throws MalformedException if the payload as a whole does not fit this template
     */
    public Result apply(JsonNode payload, String issuer, Instant receivedAt) {
        List<JsonNode> elements = elements(payload);
        if (elements.size() > MAX_ELEMENTS) {
            throw new MalformedException(
                    "expected at most " + MAX_ELEMENTS + " events in one request, received " + elements.size());
        }
        Result result = new Result(new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (int position = 0; position < elements.size(); position++) {
            JsonNode element = elements.get(position);
            List<Entity> matching =
                    entities.stream().filter(entity -> entity.matches(element)).toList();
            if (matching.isEmpty()) {
                result.skipped().add(new Fault(position, describeUnmatched(element)));
            }
            for (Entity entity : matching) {
                try {
                    result.events().add(extract(position, entity, element, issuer, receivedAt, result));
                } catch (MalformedException e) {
                    result.skipped().add(new Fault(position, e.getMessage()));
                }
            }
        }
        return result;
    }

    private List<JsonNode> elements(JsonNode payload) {
        if (!payload.isContainerNode()) {
            throw new MalformedException("expected a JSON object or array");
        }
        List<JsonNode> parts = payload.isArray() ? payload.valueStream().toList() : List.of(payload);
        if (eventsPath == null) {
            return parts;
        }
        boolean isForArrays = eventsPath.text().matches("\\$\\[[^'\"].*");
        if (isForArrays && payload.isArray()) {
            return eventsPath.withNulls(payload);
        }
        // Each part is either an envelope that contains events, or a single event without an envelope.
        List<JsonNode> elements = new ArrayList<>();
        for (JsonNode part : parts) {
            List<JsonNode> inside = isForArrays ? List.of() : eventsPath.withNulls(part);
            if (!inside.isEmpty() || eventsPath.startsAtEmptyArray(part)) {
                elements.addAll(inside);
            } else if (payload.isArray() || isForArrays || entities.stream().anyMatch(entity -> entity.matches(part))) {
                elements.add(part);
            } else {
                throw new MalformedException(
                        "pushEventsPath: expected events at " + eventsPath.text() + ", found none");
            }
        }
        return elements;
    }

    private String describeUnmatched(JsonNode element) {
        Selector typeSelector = entities.get(0).selector();
        JsonNode found = typeSelector.first(element);
        return !element.isObject()
                ? "expected an object, found a JSON " + Json.label(element.getNodeType())
                : "no entity matches; " + typeSelector.text() + " is "
                        + (found.isMissingNode() ? "absent" : Text.quoted(found.asText()));
    }

    private static Extracted extract(
            int position, Entity entity, JsonNode element, String issuer, Instant receivedAt, Result result) {
        Optional<SignalMapping> applying = entity.signals().stream()
                .filter(each -> each.appliesTo(element))
                .findFirst();
        boolean isSignal = applying.isPresent();
        // An event that keeps the entity's own type still has a subject and a time.
        SignalMapping signal =
                applying.or(() -> entity.signals().stream().findFirst()).orElse(null);
        Set<String> warnings = new LinkedHashSet<>();
        entity.signals().stream()
                .takeWhile(each -> !each.appliesTo(element))
                .flatMap(each -> each.when().missingFields(element))
                .forEach(field -> warnings.add("signal.when: found no usable value in " + Text.quoted(field)
                        + "; the event is kept, without that signal"));
        ObjectNode data = entity.data(element, (attribute, mismatch) -> {
            // Skipping a signal for a value that no decision reads would leave a compromised user signed in.
            if (!isSignal || entity.isIdentifiedBy(attribute)) {
                throw mismatch;
            }
            warnings.add(mismatch.getMessage() + "; the event is kept, without this attribute");
        });
        String id = entity.uniqueId(data);
        Subject subject = signal != null && signal.subject() != null
                ? signal.subject().extract(element, issuer)
                : SubjectMapping.infer(data.path("subject"));
        String type = entity.externalId();
        if (signal != null && isSignal) {
            if (subject == null) {
                throw new MalformedException("signal.subject: the element does not name the subject");
            }
            type = requireNonNull(signal.type());
            signal.addTypeFields(data, element);
        }
        byte[] serialized = Json.bytes(Json.object().set("data", data));
        // Check that the data can be parsed again. A failure here skips one element, whereas a later failure would
        // reject the whole request.
        Json.parseObject(serialized);
        if (serialized.length > ParsedJwt.MAX_BYTES) {
            throw new MalformedException("its attributes are larger than " + ParsedJwt.MAX_BYTES + " bytes");
        }
        warnings.forEach(cause -> result.warnings().add(new Fault(position, cause)));
        Instant time = signal == null || signal.time() == null ? null : time(position, signal.time(), element, result);
        return new Extracted(
                position,
                entity.externalId(),
                id,
                new Event(type, subject, requireNonNullElse(time, receivedAt), data));
    }

    /** Returns null if the event takes the time of its arrival. */
    private static @Nullable Instant time(int position, Selector selector, JsonNode element, Result result) {
        JsonNode value = selector.first(element);
        if (value.isMissingNode()) {
            result.hints()
                    .add(new Fault(
                            position,
                            "signal.time: " + selector.describeAbsence(element)
                                    + "; the event has the time of its arrival"));
            return null;
        }
        Instant time = Timestamps.readAnyForm(value);
        if (time == null || time.isBefore(EARLIEST_TIME)) {
            result.warnings()
                    .add(new Fault(
                            position,
                            "signal.time: expected ISO 8601, seconds or milliseconds"
                                    + (time == null ? "" : ", found a time before the year 2000")
                                    + "; the event is kept, with the time of its arrival"));
            return null;
        }
        if (DATE_ALONE.matcher(value.asText().strip()).matches()) {
            result.hints()
                    .add(new Fault(
                            position,
                            "signal.time: a date alone is read as " + time
                                    + ", so a revocation misses the sign-ins of that day"));
        }
        return time;
    }
}
