package io.ssfhub.admin.events;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.action.delivery.Delivery;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EventJson;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Timestamps;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A stored event, with the fields that it has on the events topic.
 *
 * @param deliveries only when one event is read
 * @param warnings only in the response to a revocation or block of a subject that the hub has never seen
 */
public record EventReport(
        UUID id,
        String source,
        String issuer,
        String jti,
        @Nullable String txn,
        String type,
        @Nullable ObjectNode subject,
        String subjectKey,
        Effect effect,
        boolean observeOnly,
        boolean allSessions,
        List<String> tokenIssuers,
        Instant occurredAt,
        Instant issuedAt,
        Instant receivedAt,
        ObjectNode data,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean thirdParty,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean deviceSignalsApplyToUser,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Long clockMarginSeconds,
        @Nullable String set,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<Delivery> deliveries,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<String> warnings) {

    public static EventReport read(String stored) {
        return read(stored, null);
    }

    /** The subject and its key are shown as they were stored, because a later version may read them differently. */
    static EventReport read(String stored, @Nullable List<Delivery> deliveries) {
        return of(Json.parseObject(stored), deliveries, null);
    }

    public static EventReport of(SecurityEvent event, List<String> warnings) {
        return of(Json.parseObject(EventJson.write(event)), null, warnings.isEmpty() ? null : warnings);
    }

    private static EventReport of(
            ObjectNode json, @Nullable List<Delivery> deliveries, @Nullable List<String> warnings) {
        return new EventReport(
                EventJson.uuid(json, "id"),
                json.path("source").asText(),
                json.path("issuer").asText(),
                json.path("jti").asText(),
                json.path("txn").textValue(),
                json.path("type").asText(),
                json.path("subject") instanceof ObjectNode subject ? subject : null,
                json.path("subject_key").asText(),
                Json.parseEnum(Effect.class, json.path("effect").asText()),
                json.path("observe_only").asBoolean(),
                json.path("all_sessions").asBoolean(),
                Json.texts(json.path("token_issuers")),
                Timestamps.parse(json, "occurred_at"),
                Timestamps.parse(json, json.has("issued_at") ? "issued_at" : "received_at"),
                Timestamps.parse(json, "received_at"),
                json.withObjectProperty("data"),
                json.has("third_party") ? true : null,
                json.has("device_signals_apply_to_user") ? true : null,
                json.has("clock_margin_seconds")
                        ? json.get("clock_margin_seconds").asLong()
                        : null,
                Json.text(json, "set"),
                deliveries,
                warnings);
    }

    @Override
    public String toString() {
        return "event " + id;
    }
}
