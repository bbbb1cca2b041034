package io.ssfhub.admin.receivers;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.admin.settings.SettingsReport;
import io.ssfhub.platform.registry.Origin;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A receiver as operators see it.
 *
 * @param token the generated bearer token, only in the response that generated it
 */
public record ReceiverReport(
        String name,
        Origin origin,
        @JsonIgnore ObjectNode settings,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String token,
        ReceiverStatus status)
        implements SettingsReport {

    /** When the receiver was created, what the operator should fix, and its streams. */
    public record ReceiverStatus(Instant since, List<String> warnings, List<StreamReport> streams) {}

    public boolean usesGeneratedToken() {
        return !settings.has("token") && !settings.has("oauth");
    }

    ReceiverReport withToken(String generated) {
        return new ReceiverReport(name, origin, settings, generated, status);
    }

    @Override
    public String toString() {
        return "receiver " + name;
    }
}
