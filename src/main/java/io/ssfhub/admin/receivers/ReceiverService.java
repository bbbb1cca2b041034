package io.ssfhub.admin.receivers;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.DeliveryService;
import io.ssfhub.admin.sources.TestEvent;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.transmitter.api.StreamManager;
import io.ssfhub.transmitter.delivery.Backlogs;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverRegistry;
import io.ssfhub.transmitter.receiver.ReceiverTokens;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What operators can do with receivers and their streams. */
@Singleton
public final class ReceiverService {
    /** A stored receiver, and whether it is new. */
    public record Stored(ReceiverReport receiver, boolean isNew) {}

    /** A delivery that has been queued. Its ID is also the SET's {@code jti}. */
    @RegisterForReflection
    public record Queued(UUID deliveryId) {}

    /** How many failed deliveries have been queued again. */
    @RegisterForReflection
    public record Retried(int deliveries) {}

    private final ReceiverRegistry receivers;
    private final ReceiverTokens tokens;
    private final ReceiverReports reports;
    private final OutboundStreamStore streams;
    private final StreamManager manager;
    private final Backlogs backlogs;
    private final DeliveryService deliveries;

    ReceiverService(
            ReceiverRegistry receivers,
            ReceiverTokens tokens,
            ReceiverReports reports,
            OutboundStreamStore streams,
            StreamManager manager,
            Backlogs backlogs,
            DeliveryService deliveries) {
        this.receivers = receivers;
        this.tokens = tokens;
        this.reports = reports;
        this.streams = streams;
        this.manager = manager;
        this.backlogs = backlogs;
        this.deliveries = deliveries;
    }

    /** Returns all receivers, sorted by name. */
    public Uni<List<ReceiverReport>> list() {
        return receivers.fresh().chain(all -> reports.describe(all.values()));
    }

    public Uni<ReceiverReport> get(String name) {
        return receivers
                .find(name)
                .chain(entry -> reports.describe(List.of(entry)))
                .map(one -> one.get(0));
    }

    /**
     * Creates or replaces a receiver. It keeps its streams and its token. If it needs a token and has none, it gets
     * one.
     */
    public Uni<Stored> put(String name, ObjectNode settings) {
        return receivers.findReplaceable(name).chain(old -> {
            Receiver receiver = Receiver.fromRequest(name, settings, old.orElse(null));
            return receivers
                    .store(receiver)
                    .chain(() -> receiver.hasGeneratedToken()
                            ? tokens.generateIfAbsent(name)
                            : tokens.revoke(name).replaceWith(Optional.<Secret>empty()))
                    .chain(token -> getWith(name, token))
                    .map(report -> new Stored(report, old.isEmpty()));
        });
    }

    /** Deletes a receiver with its token, streams and subjects, and drops its waiting SETs. */
    public Uni<Void> delete(String name) {
        return receivers
                .find(name)
                .chain(() -> streams.ofReceiver(name))
                .call(() -> receivers.delete(name))
                .chain(deleted -> Unis.runSequentially(deleted, stream -> backlogs.dropDeleted(stream.action())));
    }

    /** Generates a new bearer token. The previous one stops working at once. */
    public Uni<ReceiverReport> replaceToken(String name) {
        return find(name)
                .invoke(receiver -> {
                    if (!receiver.hasGeneratedToken()) {
                        throw new ProblemException(
                                409,
                                "this receiver's settings have its 'token' or 'oauth', so it has no generated token");
                    }
                })
                .chain(() -> tokens.replace(name))
                .chain(token -> getWith(name, token));
    }

    public Uni<StreamReport> setStreamStatus(
            String name, String streamId, OutboundStream.Status status, @Nullable String reason) {
        return find(name)
                .chain(receiver -> manager.setStatus(receiver, streamId, status, reason, true)
                        .chain(() -> streams.find(name, streamId))
                        .chain(stream -> reports.describe(receiver, stream)));
    }

    public Uni<Void> deleteStream(String name, String streamId) {
        return find(name).chain(receiver -> manager.delete(receiver, streamId));
    }

    public Uni<Queued> sendTestEvent(String name, String streamId, TestEvent event) {
        return find(name)
                .chain(receiver ->
                        manager.sendTestEvent(receiver, streamId, event.type(), event.subject(), event.data()))
                .map(Queued::new);
    }

    /** Queues the SETs that the receiver has rejected again, and ends the wait before the next push. */
    public Uni<Retried> retry(String name, String streamId) {
        return find(name)
                .chain(() -> streams.find(name, streamId))
                .call(streams::retryNow)
                .chain(stream -> deliveries.retryAll(stream.action()))
                .map(Retried::new);
    }

    private Uni<Receiver> find(String name) {
        return receivers.find(name).map(Registry.Entry::item);
    }

    private Uni<ReceiverReport> getWith(String name, Optional<Secret> token) {
        return get(name).map(report -> token.map(report::withToken).orElse(report));
    }
}
