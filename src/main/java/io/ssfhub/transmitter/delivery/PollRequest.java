package io.ssfhub.transmitter.delivery;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * A receiver's poll (RFC 8936 §2.2).
 *
 * @param outcomes what the receiver reports about earlier SETs, by their {@code jti}
 */
public record PollRequest(int maxEvents, boolean returnImmediately, Map<UUID, DeliveryOutcome> outcomes) {
    /** RFC 8936 lets a transmitter return fewer SETs than requested. Each one costs a signature. */
    private static final int MAX_EVENTS = 200;

    private static final DeliveryOutcome ACKNOWLEDGED =
            DeliveryOutcome.of(DeliveryOutcome.Kind.DELIVERED, "acknowledged in a poll");

    /** Reads a request's body. Unknown fields are ignored, and so is a {@code jti} that the hub cannot have issued. */
    public static PollRequest read(ObjectNode body) {
        JsonNode max = field(
                body,
                "maxEvents",
                "a whole number, 0 or more",
                value -> value.canConvertToExactIntegral() && value.doubleValue() >= 0);
        JsonNode immediately = field(body, "returnImmediately", "true or false", JsonNode::isBoolean);
        Map<UUID, DeliveryOutcome> outcomes = new HashMap<>();
        field(
                        body,
                        "ack",
                        "a list of jti values",
                        value -> value.isArray() && value.valueStream().allMatch(JsonNode::isTextual))
                .forEach(jti -> idOf(jti.asText()).ifPresent(id -> outcomes.put(id, ACKNOWLEDGED)));
        field(
                        body,
                        "setErrs",
                        "an object with an error object for each jti",
                        value -> value.isObject() && value.valueStream().allMatch(JsonNode::isObject))
                .forEachEntry((jti, error) -> idOf(jti).ifPresent(id -> outcomes.put(id, rejection(error))));
        return new PollRequest(
                max.isNumber() ? (int) Math.min(MAX_EVENTS, max.doubleValue()) : MAX_EVENTS,
                immediately.asBoolean(),
                outcomes);
    }

    private static JsonNode field(ObjectNode body, String name, String expected, Predicate<JsonNode> isValid) {
        if (body.hasNonNull(name) && !isValid.test(body.get(name))) {
            throw new InvalidFieldException(name, "expected " + expected);
        }
        return body.path(name);
    }

    private static DeliveryOutcome rejection(JsonNode error) {
        String description = Json.text(error, "description");
        return DeliveryOutcome.of(
                DeliveryOutcome.Kind.REFUSED,
                "the receiver reported " + error.path("err").asText("an error")
                        + (description == null ? "" : ": " + description));
    }

    private static Optional<UUID> idOf(String jti) {
        try {
            return Optional.of(UUID.fromString(jti));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
