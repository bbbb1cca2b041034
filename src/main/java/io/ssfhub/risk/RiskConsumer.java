package io.ssfhub.risk;

import io.smallrye.mutiny.Uni;
import io.ssfhub.kafka.EventConsumers;
import io.ssfhub.state.FactStore;
import jakarta.inject.Singleton;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.eclipse.microprofile.reactive.messaging.Incoming;

/** Reads the events topic, and writes the risk topic. */
@Singleton
public class RiskConsumer {
    private static final String NAME = "risk";

    private final EventConsumers consumers;
    private final FactStore facts;

    RiskConsumer(EventConsumers consumers, FactStore facts) {
        this.consumers = consumers;
        this.facts = facts;
    }

    @Incoming(NAME)
    public Uni<Void> consume(ConsumerRecords<byte[], byte[]> records) {
        return consumers.consume(NAME, records, Risks::factsOf, facts::merge);
    }
}
