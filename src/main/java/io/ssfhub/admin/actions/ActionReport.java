package io.ssfhub.admin.actions;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.action.delivery.DeliveryStore;
import io.ssfhub.action.rule.Action;
import io.ssfhub.admin.settings.SettingsReport;
import io.ssfhub.platform.registry.Origin;
import io.ssfhub.platform.registry.Registry;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An action as operators see it.
 *
 * @param credential the generated secret, only in the response that generated it
 */
public record ActionReport(
        String name,
        Origin origin,
        @JsonIgnore ObjectNode settings,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String credential,
        ActionStatus status)
        implements SettingsReport {

    public enum ActionHealth {
        ACTIVE,
        DRY_RUN,
        HOLDING,
        PAUSED,
        FAILING
    }

    /** Whether the action works, and how many of its deliveries are open. */
    public record ActionStatus(
            ActionHealth state,
            @Nullable String detail,
            Instant since,
            @Nullable Instant pausedUntil,
            long pending,
            long held,
            long failed,
            List<String> warnings) {}

    static ActionReport of(Registry.Entry<Action> entry, DeliveryStore.ActionState stored, List<String> warnings) {
        ActionHealth state = entry.item().dryRun() ? ActionHealth.DRY_RUN : ActionHealth.ACTIVE;
        String detail = warnings.isEmpty() ? null : warnings.get(0);
        if (stored.held() > 0) {
            state = ActionHealth.HOLDING;
            detail = "its rate limit was exceeded; release or drop the held deliveries";
        } else if (stored.pausedUntil() != null) {
            state = ActionHealth.PAUSED;
            detail = "the target asked the hub to wait";
        } else if (stored.failure() != null && state == ActionHealth.ACTIVE) {
            state = ActionHealth.FAILING;
            detail = stored.failure();
        }
        return new ActionReport(
                entry.item().name(),
                entry.origin(),
                entry.item().maskedSettings(),
                null,
                new ActionStatus(
                        state,
                        detail,
                        entry.createdAt(),
                        stored.pausedUntil(),
                        stored.pending(),
                        stored.held(),
                        stored.failed(),
                        warnings));
    }

    public String type() {
        return settings.path("type").asText();
    }

    public boolean needsAttention() {
        return status.failed() > 0
                || !status.warnings().isEmpty()
                || (status.state() != ActionHealth.ACTIVE && status.state() != ActionHealth.DRY_RUN);
    }

    ActionReport withCredential(String generated) {
        return new ActionReport(name, origin, settings, generated, status);
    }

    @Override
    public String toString() {
        return "action " + name;
    }
}
