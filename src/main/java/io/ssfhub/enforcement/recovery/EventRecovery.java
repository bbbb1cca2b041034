package io.ssfhub.enforcement.recovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.fact.Withdrawal;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.enforcement.undo.Withdrawals;
import io.ssfhub.ingest.inbox.EventReplay;
import io.ssfhub.ingest.inbox.IntakeTopicBuffer;
import io.ssfhub.ingest.inbox.RecoveredEvents;
import io.ssfhub.ingest.inbox.RemovalJournal;
import io.ssfhub.ingest.inbox.StoredEvent;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.kafka.KafkaClients;
import io.ssfhub.platform.kafka.Offsets;
import io.ssfhub.platform.kafka.Topic;
import io.ssfhub.platform.kafka.TopicManager;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.jboss.logging.Logger;

/**
 * Reads a range of the events topic and the intake topic, and stores what the database lacks: first the withdrawals,
 * then the events. Repeating it does no harm. Every method that reads Kafka blocks.
 */
@Singleton
final class EventRecovery {
    private static final Logger LOG = Logger.getLogger(EventRecovery.class);
    private static final int EVENTS_PER_STATEMENT = 500;

    /**
     * What to read.
     *
     * @param since where the search for withdrawals and erasures begins. It always goes on to the end of the topic.
     * @param limit roughly how many records to read
     */
    record Range(TopicOffsets since, TopicOffsets from, TopicOffsets to, long limit) {}

    /** The numbers of events and withdrawals that were missing, and where the next page begins. */
    record Result(long events, long withdrawals, List<String> warnings, TopicOffsets reached) {}

    private final KafkaClients kafka;
    private final TopicManager topics;
    private final Offsets offsets;
    private final RecoveredEvents table;
    private final Withdrawals withdrawals;
    private final Counter recovered;

    EventRecovery(
            KafkaClients kafka,
            TopicManager topics,
            Offsets offsets,
            RecoveredEvents table,
            Withdrawals withdrawals,
            MeterRegistry metrics) {
        this.kafka = kafka;
        this.topics = topics;
        this.offsets = offsets;
        this.table = table;
        this.withdrawals = withdrawals;
        this.recovered = metrics.counter("ssf.hub.recovered.events");
    }

    TopicOffsets endOffsets() {
        if (!topics.topicsExist()) {
            throw new UnavailableException("Kafka is not available");
        }
        return new TopicOffsets(await(
                topics.hasIntake()
                        ? offsets.endOffsets(Topic.EVENTS, Topic.INTAKE)
                        : offsets.endOffsets(Topic.EVENTS)));
    }

    TopicOffsets offsetsAt(Instant time, TopicOffsets ends) {
        return withReader(reader -> reader.offsetsAt(time, ends));
    }

    /**
     * Recovers a range. Its end is reached when the result's offsets have reached {@code to}.
     *
     * @param onPresent gets the events that the database has. It may still have lost their facts.
     */
    Result recover(Range range, Function<List<StoredEvent>, Uni<Void>> onPresent) {
        TopicOffsets ends = endOffsets();
        return range.since().hasReached(ends)
                ? new Result(0, 0, List.of(), range.to())
                : withReader(reader -> new Run(reader, onPresent).recover(range, ends));
    }

    /** Stores those of a replica's unpublished events that the database has lost. */
    Uni<Void> storeMissing(List<StoredEvent> unpublished) {
        return Unis.runInChunks(
                unpublished,
                EVENTS_PER_STATEMENT,
                events -> table.storeMissing(events, Set.of()).invoke(found -> {
                    if (found.stored() > 0) {
                        recovered.increment(found.stored());
                        LOG.warnf(
                                "The database had lost unpublished events. Stored again from memory: %d.",
                                found.stored());
                    }
                }));
    }

    private <T> T withReader(Function<TopicReader, T> work) {
        try (KafkaConsumer<byte[], byte[]> consumer = kafka.newConsumer()) {
            return work.apply(new TopicReader(consumer));
        } catch (KafkaException e) {
            throw new UnavailableException("Kafka is not available", e);
        }
    }

    private static <T> T await(Uni<T> call) {
        return call.await().indefinitely();
    }

    private final class Run {
        private final TopicReader reader;
        private final Function<List<StoredEvent>, Uni<Void>> onPresent;
        private final RemovalJournal.Entries removals = new RemovalJournal.Entries();
        private long storedEvents;

        Run(TopicReader reader, Function<List<StoredEvent>, Uni<Void>> onPresent) {
            this.reader = reader;
            this.onPresent = onPresent;
        }

        Result recover(Range range, TopicOffsets ends) {
            String intake = topics.name(Topic.INTAKE);
            reader.read(range.since(), ends.ofTopic(intake), Long.MAX_VALUE, batch -> batch.forEach(removals::add));
            long storedWithdrawals = 0;
            for (Withdrawal window : removals.withdrawals()) {
                storedWithdrawals += await(withdrawals.restore(window)) ? 1 : 0;
            }

            // The events topic goes first, because the intake topic may hold a duplicate with other content.
            TopicOffsets eventsEnd = ends.min(range.to()).ofTopic(topics.name(Topic.EVENTS));
            TopicOffsets reached = reader.read(range.from(), eventsEnd, range.limit(), this::store);
            TopicOffsets intakeEnd = ends.min(range.to()).ofTopic(intake);
            if (reached.hasReached(eventsEnd)) {
                // The intake consumer stores the records that it has not read yet.
                TopicOffsets drained = reached.hasReached(intakeEnd)
                        ? intakeEnd
                        : intakeEnd.min(new TopicOffsets(await(offsets.committed(IntakeTopicBuffer.CONSUMER))));
                reached = reader.read(reached, drained, range.limit(), this::store);
                reached = reached.hasReached(drained) ? range.to() : reached;
            }
            return new Result(storedEvents, storedWithdrawals, warnings(range.from(), eventsEnd), reached);
        }

        private void store(List<ConsumerRecord<byte[], byte[]>> records) {
            Map<UUID, StoredEvent> events = new LinkedHashMap<>();
            Set<UUID> originals = new HashSet<>();
            for (ConsumerRecord<byte[], byte[]> record : records) {
                try {
                    if (record.value() != null) {
                        StoredEvent event = StoredEvent.read(new String(record.value(), UTF_8));
                        events.putIfAbsent(event.event().id(), event);
                        if (!EventReplay.isReplayed(record)) {
                            originals.add(event.event().id());
                        }
                    }
                } catch (MalformedException e) {
                    LOG.debug("Skipping a record that the consumers have made a dead letter", e);
                }
            }
            RecoveredEvents.Comparison found =
                    await(table.storeMissing(List.copyOf(events.values()), removals.erasedEvents()));
            storedEvents += found.stored();
            recovered.increment(found.stored());
            // A replay must not fire actions, so its records are not passed on.
            await(onPresent.apply(found.present().stream()
                    .filter(event -> originals.contains(event.event().id()))
                    .toList()));
        }

        private List<String> warnings(TopicOffsets from, TopicOffsets eventsEnd) {
            List<String> warnings = new ArrayList<>();
            if (!from.hasReached(reader.firstOffsets(eventsEnd))) {
                warnings.add("Kafka has already deleted some of the records that followed the database's checkpoint,"
                        + " so their events may be lost.");
            }
            int notErased = await(table.countNotErased(removals.erasedEvents()));
            if (notErased > 0) {
                warnings.add("The database has lost an erasure, and holds " + notErased
                        + " of its events again. Repeat the latest erasures.");
            }
            return warnings;
        }
    }
}
