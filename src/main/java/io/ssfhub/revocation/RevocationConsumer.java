package io.ssfhub.revocation;

import io.smallrye.mutiny.Uni;
import io.ssfhub.kafka.EventConsumers;
import io.ssfhub.state.FactStore;
import jakarta.inject.Singleton;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.eclipse.microprofile.reactive.messaging.Incoming;

/** Reads the events topic, and writes the revocations topic. */
@Singleton
public class RevocationConsumer {
    private static final String NAME = "revocation";

    private final EventConsumers consumers;
    private final FactStore facts;

    RevocationConsumer(EventConsumers consumers, FactStore facts) {
        this.consumers = consumers;
        this.facts = facts;
    }

    @Incoming(NAME)
    public Uni<Void> consume(ConsumerRecords<byte[], byte[]> records) {
        return consumers.consume(NAME, records, Revocations::factsOf, facts::merge);
    }
}
