package io.ssfhub.admin.settings;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.rest.Requests;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** A test event that an operator has specified. */
public record TestEvent(
        @Schema(description = "An event type, as a short name or a URI.")
        String type,

        @Schema(description = "An email address, an ID, or a subject.")
        Subject subject,

        @Nullable ObjectNode data) {

    public String typeUri() {
        return Requests.field("type", type, EventType::resolve);
    }

    public ObjectNode dataOrEmpty() {
        return data == null ? Json.object() : data;
    }
}
