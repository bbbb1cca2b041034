package io.ssfhub.action.delivery;

import io.ssfhub.ingest.inbox.RetentionHold;
import jakarta.inject.Singleton;

/** Keeps an event for as long as a delivery of it is pending or held. */
@Singleton
final class OpenDeliveryHold implements RetentionHold {
    @Override
    public String condition() {
        return "exists (select from delivery where event_id = event.id and state in ('pending', 'held'))";
    }
}
