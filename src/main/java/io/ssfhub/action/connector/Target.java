package io.ssfhub.action.connector;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.SecurityEvent;
import java.util.Set;

/** An external system that an action calls, together with the action's settings for that system. */
public interface Target {
    /** Determines what to do for the event. No external system is called until the plan is run. */
    Uni<DeliveryPlan> plan(DeliveryContext context);

    /**
     * Returns whether a delivery ends sessions. Such targets get stricter defaults, because a mistake logs users out.
     */
    default boolean endsSessions() {
        return false;
    }

    /** Returns whether the target can use events of this type. */
    default boolean supports(String eventType) {
        return true;
    }

    /** Returns the issuers under which the target itself reports events. */
    default Set<String> issuers() {
        return Set.of();
    }

    /** Returns whether the event came from the target itself, so that the target does not need to be told about it. */
    default boolean isOwnEvent(SecurityEvent event, EventOrigin sender) {
        return false;
    }

    /** Returns whether the target has masked more of its {@code url} than the query. */
    default boolean hasSecretPath() {
        return false;
    }

    /** Returns whether a delivery can cause an event that comes back to the hub. */
    default boolean canCauseEvents() {
        return !issuers().isEmpty();
    }
}
