package io.ssfhub.admin.sources;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.admin.settings.SettingsReport;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.registry.Origin;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A source as operators see it.
 *
 * @param credential the generated credential, only in the response that generated it
 */
public record SourceReport(
        String name,
        Origin origin,
        @JsonIgnore ObjectNode settings,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String pushUrl,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String credential,
        SourceStatusReport status)
        implements SettingsReport {

    public enum SourceState {
        CONNECTING,
        VERIFYING,
        ACTIVE,
        PAUSED,
        DISABLED,
        SUSPENDED,
        FAILING
    }

    /** Whether events arrive and, if not, why. */
    public record SourceStatusReport(
            SourceState state,
            String detail,
            @Nullable String streamId,
            @Nullable Instant managementSuspendedAt,
            @Nullable Instant lastEventAt,
            @Nullable Instant lastVerifiedAt,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            List<String> eventsDelivered,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            List<String> eventsNotDelivered,

            @Nullable StepFailure failure,
            List<String> warnings,
            List<StepReport> steps) {}

    public record StepFailure(StepFailedException.Step step, String answer, String advice) {}

    public enum StepResult {
        OK,
        FAILED,
        WAITING,
        NOT_NEEDED
    }

    /** One step in connecting a source. */
    public record StepReport(
            StepFailedException.Step step,
            StepResult result,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String answer,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String advice) {}

    public boolean hasManagedStream() {
        return settings.has("auth");
    }

    public boolean needsConsent() {
        return settings.at("/auth/type").asText().equals("authorization_code");
    }

    public boolean hasTemplate() {
        return settings.has("template");
    }

    SourceReport withCredential(String generated) {
        return new SourceReport(name, origin, settings, pushUrl, generated, status);
    }

    @Override
    public String toString() {
        return "source " + name;
    }
}
