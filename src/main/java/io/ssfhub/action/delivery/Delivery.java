package io.ssfhub.action.delivery;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Timestamps;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One event's delivery to one action or stream.
 *
 * @param history the last ten attempts, oldest first
 */
public record Delivery(
        UUID id,
        String action,
        UUID eventId,
        String eventType,
        String source,
        DeliveryState state,
        @Nullable String detail,
        int attempts,
        Instant receivedAt,
        Instant createdAt,
        @Nullable Instant nextAttemptAt,
        @Nullable Instant finishedAt,
        List<Attempt> history) {

    /** One attempt, with the status and the start of the body of the target's response. */
    public record Attempt(
            int attempt,
            Instant at,
            String outcome,
            String detail,
            @Nullable Integer status,
            @Nullable String answer) {
        static Attempt read(JsonNode stored) {
            return new Attempt(
                    stored.path("attempt").asInt(),
                    Timestamps.parse(stored, "at"),
                    stored.path("outcome").asText(),
                    stored.path("detail").asText(),
                    stored.hasNonNull("status") ? stored.get("status").asInt() : null,
                    Json.text(stored, "answer"));
        }
    }
}
