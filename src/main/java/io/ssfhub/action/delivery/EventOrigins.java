package io.ssfhub.action.delivery;

import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.EventOrigin;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import jakarta.inject.Singleton;
import java.util.List;

/** Determines the {@link EventOrigin} of an event from the settings of its source. */
@Singleton
public final class EventOrigins {
    private static final EventOrigin OPERATOR = new EventOrigin(false, false);

    private final SourceRegistry sources;

    EventOrigins(SourceRegistry sources) {
        this.sources = sources;
    }

    /** Reloads the sources if one of them is unknown, because another replica may just have created it. */
    public Uni<Void> load(List<SecurityEvent> events) {
        return events.stream().allMatch(event -> isByOperator(event) || sources.named(event.source()) != null)
                ? Unis.done()
                : sources.reload();
    }

    /** Returns the sender of an event that was passed to {@link #load}. */
    public EventOrigin of(SecurityEvent event) {
        if (isByOperator(event)) {
            return OPERATOR;
        }
        Source source = sources.named(event.source());
        // The source was deleted. A SET is always sent by its issuer, and the source may have had restrictions.
        return source == null
                ? new EventOrigin(event.set() != null, true)
                : new EventOrigin(
                        source.isSentByIssuer(), source.policy().restrictions().limitsSubjects());
    }

    private static boolean isByOperator(SecurityEvent event) {
        return event.source().equals(SecurityEvent.OPERATOR);
    }
}
