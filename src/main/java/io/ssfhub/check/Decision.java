package io.ssfhub.check;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.event.Json;
import io.ssfhub.event.RiskLevel;
import java.util.List;
import java.util.UUID;

/** Whether a token is still good. It is, when there is no reason against it. */
record Decision(RiskLevel risk, List<Reason> reasons) {
    enum Code {
        REVOKED,
        STALE,
        ACCOUNT_BLOCKED,
        DEVICE_BLOCKED,
        RISK_TOO_HIGH
    }

    record Reason(Code code, UUID eventId, String source) {}

    boolean allows() {
        return reasons.isEmpty();
    }

    ObjectNode json() {
        ObjectNode json = Json.object().put("allow", allows()).put("risk", Json.label(risk));
        ArrayNode list = json.putArray("reasons");
        reasons.forEach(reason -> list.addObject()
                .put("code", Json.label(reason.code()))
                .put("event_id", reason.eventId().toString())
                .put("source", reason.source()));
        return json;
    }
}
