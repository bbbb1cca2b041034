package io.ssfhub.admin.receivers;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.DeliveryStore;
import io.ssfhub.admin.actions.DeliveryCount;
import io.ssfhub.admin.settings.Saved;
import io.ssfhub.admin.settings.SettingsService;
import io.ssfhub.admin.settings.TestEvent;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.transmitter.api.StreamManager;
import io.ssfhub.transmitter.delivery.Backlogs;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverRegistry;
import io.ssfhub.transmitter.receiver.ReceiverTokens;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What operators can do with receivers and their streams. */
@Singleton
public class ReceiverService implements SettingsService<ReceiverReport> {
    private static final int MAX_REASON_LENGTH = 500;

    public record ReceiverStreamChange(
            OutboundStream.Status status, @Nullable String reason) {}

    /** A delivery that has been queued. Its ID is also the SET's {@code jti}. */
    public record QueuedDelivery(UUID deliveryId) {}

    private final ReceiverRegistry receivers;
    private final ReceiverTokens tokens;
    private final ReceiverReports reports;
    private final OutboundStreamStore streams;
    private final StreamManager manager;
    private final Backlogs backlogs;
    private final DeliveryStore deliveries;

    ReceiverService(
            ReceiverRegistry receivers,
            ReceiverTokens tokens,
            ReceiverReports reports,
            OutboundStreamStore streams,
            StreamManager manager,
            Backlogs backlogs,
            DeliveryStore deliveries) {
        this.receivers = receivers;
        this.tokens = tokens;
        this.reports = reports;
        this.streams = streams;
        this.manager = manager;
        this.backlogs = backlogs;
        this.deliveries = deliveries;
    }

    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<List<ReceiverReport>> list() {
        return receivers.fresh().chain(all -> reports.describe(all.values()));
    }

    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<ReceiverReport> get(String name) {
        return describe(name);
    }

    private Uni<ReceiverReport> describe(String name) {
        return receivers
                .find(name)
                .chain(entry -> reports.describe(List.of(entry)))
                .map(one -> one.get(0));
    }

    /**
     * Creates or replaces a receiver. It keeps its streams and its token. If it needs a token and has none, it gets
     * one.
     */
    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("put receiver")
    public Uni<Saved<ReceiverReport>> put(String name, ObjectNode settings) {
        return receivers
                .put(name, settings)
                .chain(change -> (change.item().hasGeneratedToken()
                                ? tokens.generateIfAbsent(name)
                                : tokens.revoke(name).replaceWith(Optional.<Secret>empty()))
                        .chain(token -> describe(name)
                                .map(report -> new Saved<>(report, change.old() == null, token.orElse(null)))));
    }

    /** Deletes a receiver with its token, streams and subjects, and drops its waiting SETs. */
    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("delete receiver")
    public Uni<Void> delete(String name) {
        return receivers
                .findDeletable(name)
                .chain(receiver -> streams.ofReceiver(name)
                        .call(() -> receivers.delete(receiver))
                        .chain(deleted ->
                                Unis.runSequentially(deleted, stream -> backlogs.dropDeleted(stream.action()))));
    }

    /** Generates a new bearer token. The previous one stops working at once. */
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("replace receiver token")
    public Uni<Saved<ReceiverReport>> replaceToken(String name) {
        return find(name)
                .invoke(receiver -> {
                    if (!receiver.hasGeneratedToken()) {
                        throw new ProblemException(
                                409,
                                "this receiver's settings have its 'token' or 'oauth', so it has no generated token");
                    }
                })
                .chain(() -> tokens.replace(name))
                .chain(token -> describe(name).map(report -> new Saved<>(report, false, token.orElse(null))));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("set receiver stream status")
    public Uni<StreamReport> setStreamStatus(String name, String streamId, ReceiverStreamChange change) {
        String reason = change.reason() == null ? null : Text.printable(change.reason(), MAX_REASON_LENGTH);
        return find(name)
                .chain(receiver -> manager.setStatus(receiver, streamId, change.status(), reason, true)
                        .chain(() -> streams.find(name, streamId))
                        .chain(stream -> reports.describe(receiver, stream)));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("delete receiver stream")
    public Uni<Void> deleteStream(String name, String streamId) {
        return find(name).chain(receiver -> manager.delete(receiver, streamId));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("send test event")
    public Uni<QueuedDelivery> sendTestEvent(String name, String streamId, TestEvent event) {
        return find(name)
                .chain(receiver -> manager.sendTestEvent(
                        receiver, streamId, event.typeUri(), event.subject(), event.dataOrEmpty()))
                .map(QueuedDelivery::new);
    }

    /** Queues the SETs that the receiver has rejected again, and ends the wait before the next push. */
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("retry deliveries")
    public Uni<DeliveryCount> retry(String name, String streamId) {
        return find(name)
                .chain(() -> streams.find(name, streamId))
                .call(streams::retryNow)
                .chain(stream -> deliveries.retryAll(stream.action()))
                .map(DeliveryCount::new);
    }

    private Uni<Receiver> find(String name) {
        return receivers.find(name).map(Registry.Entry::item);
    }
}
