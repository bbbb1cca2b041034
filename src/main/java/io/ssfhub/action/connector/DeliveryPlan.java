package io.ssfhub.action.connector;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Unis;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The work that a delivery will do, with a description that a dry run reports instead.
 *
 * @param work null if there is nothing to do; the description then gives the reason
 */
public record DeliveryPlan(String description, @Nullable Supplier<Uni<DeliveryOutcome>> work) {
    static Uni<DeliveryPlan> of(String description, Supplier<Uni<DeliveryOutcome>> work) {
        return Unis.now(new DeliveryPlan(description, work));
    }

    public static Uni<DeliveryPlan> skip(String reason) {
        return Unis.now(new DeliveryPlan(reason, null));
    }

    public Uni<DeliveryOutcome> run(boolean dryRun) {
        if (work == null) {
            return Unis.now(DeliveryOutcome.skipped(description));
        }
        return dryRun ? Unis.now(DeliveryOutcome.of(DeliveryOutcome.Kind.DRY_RUN, "would " + description)) : work.get();
    }
}
