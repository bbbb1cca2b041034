package io.ssfhub.admin.events;

import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.DeliveryEnqueuer;
import io.ssfhub.action.rule.Action;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.recovery.ManualRecovery;
import io.ssfhub.enforcement.state.StateRepublisher;
import io.ssfhub.ingest.inbox.EventReplay;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.OptionalBody;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.Requests;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Replays events, recovers them from Kafka, and republishes the state. Each call does one page. */
@Singleton
public class RecoveryService {
    private static final String SINCE = "The time to start from, such as 2h or 2026-01-05T10:00:00Z.";

    public record ReplayRequest(
            @Schema(description = SINCE) Instant since,
            @Nullable Instant until,
            @Nullable String source,
            @Nullable String type,

            @Schema(description = "The actions to fire. None by default.") @Nullable
            List<String> actions,

            @Nullable String cursor) {}

    public record Replayed(
            int events,
            int deliveries,
            @Nullable Instant reached,
            @Nullable String nextCursor) {}

    public record RecoveryRequest(
            @Schema(description = SINCE) Instant since,
            @Nullable String cursor) {}

    @OptionalBody
    public record RepublishRequest(@Nullable UUID cursor) {}

    public record Republished(int facts, @Nullable UUID nextCursor) {}

    private final EventReplay replay;
    private final ActionRegistry actions;
    private final DeliveryEnqueuer enqueuer;
    private final ManualRecovery recovery;
    private final StateRepublisher republisher;

    RecoveryService(
            EventReplay replay,
            ActionRegistry actions,
            DeliveryEnqueuer enqueuer,
            ManualRecovery recovery,
            StateRepublisher republisher) {
        this.replay = replay;
        this.actions = actions;
        this.enqueuer = enqueuer;
        this.recovery = recovery;
        this.republisher = republisher;
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("replay")
    public Uni<Replayed> replay(ReplayRequest request) {
        Instant until = requireNonNullElse(request.until(), Paging.END_OF_TIME);
        if (until.isBefore(request.since())) {
            throw new InvalidFieldException("until", "lies before 'since'");
        }
        EventReplay.Range range = new EventReplay.Range(
                request.cursor() == null
                        ? new Paging.Position(request.since(), 0)
                        : Requests.field("cursor", request.cursor(), Paging::parseCursor),
                until,
                request.source(),
                request.type() == null ? null : Requests.field("type", request.type(), EventType::resolveLeniently));
        AtomicInteger deliveries = new AtomicInteger();
        return actions.fresh()
                .map(all -> requireNonNullElse(request.actions(), List.<String>of()).stream()
                        .map(this::requireAction)
                        .toList())
                .chain(fired -> replay.replayPage(range)
                        .call(page -> Unis.runSequentially(
                                fired,
                                action -> enqueuer.replay(action, page.events()).invoke(deliveries::addAndGet))))
                .map(page -> new Replayed(
                        page.events().size(),
                        deliveries.get(),
                        page.events().isEmpty()
                                ? null
                                : page.events().get(page.events().size() - 1).receivedAt(),
                        page.next() == null ? null : page.next().cursor()));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("recover events")
    public Uni<ManualRecovery.Recovered> recover(RecoveryRequest request) {
        return recovery.recover(request.since(), request.cursor());
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("republish state")
    public Uni<Republished> republish(RepublishRequest request) {
        return republisher.publishPage(request.cursor()).map(page -> new Republished(page.facts(), page.last()));
    }

    private Action requireAction(String name) {
        return Optional.ofNullable(actions.named(name))
                .orElseThrow(() -> new InvalidFieldException("actions", "no action has the name " + Text.quoted(name)));
    }
}
