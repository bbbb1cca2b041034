package io.ssfhub.action.delivery;

import io.smallrye.mutiny.Uni;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.ingest.inbox.EventReplay;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.kafka.EventConsumers;
import jakarta.inject.Singleton;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.eclipse.microprofile.reactive.messaging.Incoming;

/** Consumes the events topic and queues a delivery for each action that an event triggers. It never calls a target. */
@Singleton
public class ActionConsumer {
    private static final String NAME = "action";

    private final EventConsumers consumers;
    private final ActionRegistry actions;
    private final DeliveryEnqueuer enqueuer;

    ActionConsumer(EventConsumers consumers, ActionRegistry actions, DeliveryEnqueuer enqueuer) {
        this.consumers = consumers;
        this.actions = actions;
        this.enqueuer = enqueuer;
    }

    /**
     * Queues the deliveries for a batch of records. The actions are reloaded first, because an action that was just
     * created on another replica would otherwise miss its first events.
     */
    @Incoming(NAME)
    public Uni<Void> consume(ConsumerRecords<byte[], byte[]> records) {
        return EventConsumers.retryIndefinitely(NAME, actions::fresh)
                .chain(all -> consumers.consume(
                        NAME,
                        records,
                        record -> !all.isEmpty() && !EventReplay.isReplayed(record),
                        List::of,
                        events -> Unis.runSequentially(
                                all.values(),
                                entry -> enqueuer.enqueue(
                                        entry.item(),
                                        events.stream()
                                                .filter(event ->
                                                        !event.receivedAt().isBefore(entry.createdAt()))
                                                .toList()))));
    }
}
