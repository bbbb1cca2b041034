package io.ssfhub.admin.receivers;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.ssfhub.platform.config.Secret;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A receiver as operators see it.
 *
 * @param origin {@code api} or {@code file}
 * @param settings the settings with every secret masked. In JSON they are fields of the receiver itself.
 * @param token the generated bearer token, only in the response that generated it
 */
@RegisterForReflection
public record ReceiverReport(
        String name,
        String origin,
        @JsonIgnore ObjectNode settings,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String token,
        Status status) {

    /** When the receiver was created, what the operator should fix, and its streams. */
    @RegisterForReflection
    public record Status(Instant since, List<String> warnings, List<StreamReport> streams) {}

    @JsonAnyGetter
    Map<String, JsonNode> settingsAsFields() {
        Map<String, JsonNode> fields = new LinkedHashMap<>();
        settings.forEachEntry(fields::put);
        return fields;
    }

    ReceiverReport withToken(Secret generated) {
        return new ReceiverReport(name, origin, settings, generated.value(), status);
    }

    @Override
    public String toString() {
        return "receiver " + name;
    }
}
