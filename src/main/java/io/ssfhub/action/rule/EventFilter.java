package io.ssfhub.action.rule;

import io.ssfhub.action.connector.DeliveryPlan;
import io.ssfhub.action.connector.Target;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.platform.config.Fields;
import java.util.List;

/** An {@link ActionRule} for a destination that takes every type of event, and ends no sessions itself. */
public record EventFilter(ActionRule rule) {
    public static final List<String> FIELDS = List.of("events", "sources", "min_risk", "when");

    private static final Target ANY_EVENT = context -> DeliveryPlan.skip("a filter sends nothing");

    public static EventFilter read(Fields fields) {
        return new EventFilter(ActionRule.read(fields, ANY_EVENT));
    }

    /** Returns whether the event matches, if it has the given type in place of its own. */
    public boolean matches(SecurityEvent event, String type) {
        return rule.matches(type.equals(event.type()) ? event : withType(event, type), ANY_EVENT);
    }

    private static SecurityEvent withType(SecurityEvent event, String type) {
        return new SecurityEvent(
                event.id(),
                event.source(),
                event.issuer(),
                event.jti(),
                event.txn(),
                type,
                event.subject(),
                event.effect(),
                event.observeOnly(),
                event.allSessions(),
                event.tokenIssuers(),
                event.occurredAt(),
                event.issuedAt(),
                event.receivedAt(),
                event.data(),
                null);
    }
}
