package io.ssfhub.action.delivery;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryContext;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.action.connector.EventOrigin;
import io.ssfhub.action.connector.TargetConnection;
import io.ssfhub.action.connector.TargetServices;
import io.ssfhub.action.rule.Action;
import io.ssfhub.core.event.DefaultEffects;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.ingest.inbox.StoredEvent;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.httpclient.Urls;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.UUID;

/** Calls an action's target once with a test event. Nothing is stored, and the action's rule is not applied. */
@Singleton
public final class TestDeliveries {
    private static final String SOURCE = "_test";
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private final TargetServices services;
    private final Clock clock;
    private final String hubIssuer;

    TestDeliveries(TargetServices services, Clock clock, HubConfig config) {
        this.services = services;
        this.clock = clock;
        this.hubIssuer = Urls.withoutTrailingSlash(config.publicUrl());
    }

    /** An opaque ID counts as one of the target's own issuer, so that a logout can reach that user. */
    public Uni<DeliveryOutcome> send(Action action, String type, Subject subject, ObjectNode data) {
        String issuer = action.target().issuers().stream().sorted().findFirst().orElse(hubIssuer);
        SecurityEvent event = SecurityEvent.ofHub(
                SOURCE, issuer, type, subject, DefaultEffects.of(type, subject, data), false, data, clock.instant());
        TargetConnection connection = services.open(action.name(), action.network(), action.auth());
        DeliveryContext context = new DeliveryContext(
                UUID.randomUUID(),
                action.name(),
                StoredEvent.of(event),
                new EventOrigin(false, false),
                connection,
                services,
                fingerprint -> Unis.done(),
                null);
        return Uni.createFrom()
                .deferred(() -> action.target().plan(context))
                .chain(plan -> plan.run(action.dryRun()))
                .ifNoItem()
                .after(TIMEOUT)
                .failWith(() -> new UnavailableException("the target did not answer in " + TIMEOUT.toSeconds() + " s"))
                .onFailure()
                .recoverWithItem(DeliveryOutcome::ofFailure)
                .call(() -> Unis.onWorker(() -> {
                    // Closing a Kafka producer blocks.
                    connection.close();
                    return true;
                }));
    }
}
