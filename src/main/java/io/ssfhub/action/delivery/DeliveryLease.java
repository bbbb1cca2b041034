package io.ssfhub.action.delivery;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.action.connector.DeliveryOutcome;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;

/**
 * A delivery that this replica has claimed for one attempt.
 *
 * @param source the name of the event's source
 * @param attempt the attempt number, which also stops a replica that has lost the lease from writing its outcome
 * @param tries the number of attempts since the delivery was created or an operator retried it, including this one
 * @param isLast whether the retry period is over, which makes this the last attempt
 * @param forced whether an operator retried this delivery, which bypasses loop detection
 * @param event the stored event, as JSON text
 */
record DeliveryLease(
        UUID id,
        String action,
        String source,
        int attempt,
        int tries,
        boolean isLast,
        boolean dryRun,
        boolean forced,
        String event) {
    /** A finished attempt. {@code retryIn} applies only if the outcome is {@code POSTPONED}. */
    record Finished(DeliveryLease lease, DeliveryOutcome outcome, Instant at, Duration retryIn) {
        DeliveryState state() {
            return switch (outcome.kind()) {
                case DELIVERED -> DeliveryState.DELIVERED;
                case SKIPPED -> DeliveryState.SKIPPED;
                case DRY_RUN -> DeliveryState.DRY_RUN;
                case REFUSED -> DeliveryState.FAILED;
                case POSTPONED -> lease.isLast() ? DeliveryState.FAILED : DeliveryState.PENDING;
            };
        }

        ObjectNode json() {
            return outcome.historyEntry(lease.attempt(), at);
        }
    }
}
