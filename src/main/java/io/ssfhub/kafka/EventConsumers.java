package io.ssfhub.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.ssfhub.async.Backoff;
import io.ssfhub.async.Unis;
import io.ssfhub.event.EventJson;
import io.ssfhub.event.SecurityEvent;
import io.ssfhub.event.Text;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jboss.logging.Logger;

/**
 * What all consumers of the events topic have in common. Their work has two parts. Understanding a record needs no
 * other system, so a failure there is the record's own and makes it a dead letter. Acting on it does, so a failure
 * there is an outage, and is retried for as long as it takes.
 */
@Singleton
public final class EventConsumers {
    private static final Logger LOG = Logger.getLogger(EventConsumers.class);

    private final Publisher publisher;
    private final Topics topics;
    private final MeterRegistry metrics;

    EventConsumers(Publisher publisher, Topics topics, MeterRegistry metrics) {
        this.publisher = publisher;
        this.topics = topics;
        this.metrics = metrics;
    }

    /** Completes, and so lets the offsets be committed, when every record has been acted on or set aside. */
    public <T> Uni<Void> consume(
            String consumer,
            ConsumerRecords<byte[], byte[]> records,
            Function<SecurityEvent, List<T>> understand,
            Function<List<T>, Uni<Void>> act) {
        List<T> work = new ArrayList<>();
        List<ProducerRecord<byte[], byte[]>> deadLetters = new ArrayList<>();
        for (ConsumerRecord<byte[], byte[]> record : records) {
            try {
                work.addAll(understand.apply(EventJson.read(requireNonNullElse(record.value(), new byte[0]))));
            } catch (RuntimeException e) {
                deadLetters.add(deadLetter(consumer, record, Text.cause(e)));
            }
        }
        return persistently(consumer, () -> work.isEmpty() ? Unis.done() : act.apply(work))
                .call(() -> persistently(consumer, () -> publisher.publish(deadLetters)))
                .invoke(() -> {
                    metrics.counter("ssf.hub.consumed", "consumer", consumer).increment(records.count());
                    metrics.counter("ssf.hub.dead.letters", "consumer", consumer)
                            .increment(deadLetters.size());
                });
    }

    private static Uni<Void> persistently(String consumer, Supplier<Uni<Void>> attempt) {
        AtomicBoolean reported = new AtomicBoolean();
        return Uni.createFrom()
                .<Void>deferred(attempt::get)
                .onFailure()
                .invoke(failure -> {
                    if (!reported.getAndSet(true)) {
                        LOG.warnf("The %s consumer waits and tries again: %s", consumer, Text.cause(failure));
                    }
                })
                .onFailure()
                .retry()
                .withBackOff(Backoff.LOCAL.first(), Backoff.LOCAL.longest())
                .indefinitely();
    }

    private ProducerRecord<byte[], byte[]> deadLetter(
            String consumer, ConsumerRecord<byte[], byte[]> record, String reason) {
        LOG.warnf(
                "The %s consumer set aside %s, partition %d, offset %d: %s",
                consumer, record.topic(), record.partition(), record.offset(), reason);
        // A record too large to copy would block the consumer for good; its headers still say where it lies.
        boolean fits = record.serializedKeySize() + record.serializedValueSize() < Publisher.MAX_RECORD_BYTES;
        Headers headers = new RecordHeaders()
                .add("dead_letter_consumer", consumer.getBytes(UTF_8))
                .add("dead_letter_reason", reason.getBytes(UTF_8))
                .add("dead_letter_topic", record.topic().getBytes(UTF_8))
                .add("dead_letter_partition", String.valueOf(record.partition()).getBytes(UTF_8))
                .add("dead_letter_offset", String.valueOf(record.offset()).getBytes(UTF_8));
        return new ProducerRecord<>(
                topics.name(Topic.DEAD_LETTER),
                null,
                fits ? record.key() : null,
                fits ? record.value() : null,
                headers);
    }
}
