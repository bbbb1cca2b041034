package io.ssfhub.enforcement.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElseGet;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.ssfhub.core.json.Text;
import io.ssfhub.ingest.inbox.EventReplay;
import io.ssfhub.ingest.inbox.IntakeTopicBuffer;
import io.ssfhub.ingest.inbox.StoredEvent;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.config.StartupOrder;
import io.ssfhub.platform.kafka.KafkaClients;
import io.ssfhub.platform.kafka.Offsets;
import io.ssfhub.platform.kafka.Topic;
import io.ssfhub.platform.kafka.TopicManager;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Applies new events from the events topic and the intake topic. It reads every partition and belongs to no consumer
 * group, so a rebalance or the death of another replica does not delay it.
 */
@Singleton
public final class KafkaFollower {
    private static final Logger LOG = Logger.getLogger(KafkaFollower.class);
    private static final Duration KAFKA_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration POLL_TIMEOUT = Duration.ofMillis(200);

    /** Earlier failures are expected: a broker learns of a new topic a moment after its creation is confirmed. */
    private static final int REPORTED_FAILURE = 5;

    /**
     * How far the follower has read.
     *
     * @param startedNanos when it took its first position. Earlier events must come from the database.
     */
    public record Progress(Map<TopicPartition, Long> positions, long startedNanos) {}

    private final KafkaClients kafka;
    private final TopicManager topics;
    private final Offsets offsets;
    private final ReplicaState state;
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final Thread thread = new Thread(this::run, "event-follower");
    private volatile @Nullable KafkaConsumer<byte[], byte[]> consumer;
    private volatile @Nullable Progress progress;

    KafkaFollower(KafkaClients kafka, TopicManager topics, Offsets offsets, ReplicaState state) {
        this.kafka = kafka;
        this.topics = topics;
        this.offsets = offsets;
        this.state = state;
    }

    void start(@Observes @Priority(StartupOrder.STATE) StartupEvent event) {
        thread.setDaemon(true);
        thread.start();
    }

    void stop(@Observes ShutdownEvent event) throws InterruptedException {
        stopped.countDown();
        Optional.ofNullable(consumer).ifPresent(KafkaConsumer::wakeup);
        thread.join(KAFKA_TIMEOUT.toMillis());
    }

    /** Returns null until the follower has reached Kafka. */
    public @Nullable Progress progress() {
        return progress;
    }

    public Topic[] followedTopics() {
        return topics.hasIntake() ? new Topic[] {Topic.EVENTS, Topic.INTAKE} : new Topic[] {Topic.EVENTS};
    }

    private void run() {
        long failures = 0;
        try {
            do {
                try {
                    if (topics.topicsExist()) {
                        follow();
                    }
                } catch (RuntimeException e) {
                    if (++failures == REPORTED_FAILURE && stopped.getCount() > 0) {
                        LOG.warnf("Reading events from Kafka: %s", Text.rootCauseMessage(e));
                    }
                }
            } while (!stopped.await(POLL_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns when the topics have gained partitions. */
    private void follow() {
        try (KafkaConsumer<byte[], byte[]> reader = kafka.newConsumer()) {
            consumer = reader;
            Set<TopicPartition> partitions = partitions(reader);
            reader.assign(partitions);
            Progress start = requireNonNullElseGet(progress, () -> firstPosition(reader, partitions));
            partitions.forEach(
                    partition -> reader.seek(partition, start.positions().getOrDefault(partition, 0L)));
            long reportedNanos = 0;
            while (stopped.getCount() > 0) {
                if (reportedNanos == 0 || System.nanoTime() - reportedNanos > POLL_TIMEOUT.toNanos() / 2) {
                    reportedNanos = System.nanoTime();
                    progress = new Progress(
                            partitions.stream()
                                    .collect(Collectors.toMap(
                                            partition -> partition,
                                            partition -> reader.position(partition, KAFKA_TIMEOUT))),
                            start.startedNanos());
                    if (!partitions.containsAll(partitions(reader))) {
                        return;
                    }
                }
                reader.poll(POLL_TIMEOUT).forEach(this::apply);
            }
        }
    }

    /** Starts at the end of the events topic, and at the first event on the intake topic that may not be stored. */
    private Progress firstPosition(KafkaConsumer<byte[], byte[]> reader, Set<TopicPartition> partitions) {
        Map<TopicPartition, Long> positions = new HashMap<>(reader.endOffsets(partitions, KAFKA_TIMEOUT));
        positions.keySet().removeIf(this::isIntake);
        positions.putAll(offsets.committed(IntakeTopicBuffer.CONSUMER).await().indefinitely());
        return new Progress(positions, System.nanoTime());
    }

    private boolean isIntake(TopicPartition partition) {
        return partition.topic().equals(topics.name(Topic.INTAKE));
    }

    private Set<TopicPartition> partitions(KafkaConsumer<byte[], byte[]> reader) {
        Set<TopicPartition> partitions = new HashSet<>();
        for (Topic topic : followedTopics()) {
            List<PartitionInfo> found = reader.partitionsFor(topics.name(topic), KAFKA_TIMEOUT);
            if (found.isEmpty()) {
                throw new UnavailableException("Kafka does not know the topic " + topics.name(topic));
            }
            found.forEach(info -> partitions.add(new TopicPartition(info.topic(), info.partition())));
        }
        return partitions;
    }

    private void apply(ConsumerRecord<byte[], byte[]> record) {
        if (record.value() == null) {
            return;
        }
        if (isIntake(new TopicPartition(record.topic(), record.partition()))) {
            ReplicaState.parse(record.value()).ifPresent(state::applyBuffered);
        } else if (!EventReplay.isReplayed(record) && !isAlreadyApplied(record)) {
            state.applyJson(record.value());
        }
    }

    private boolean isAlreadyApplied(ConsumerRecord<byte[], byte[]> record) {
        Header id = record.headers().lastHeader(StoredEvent.ID_HEADER);
        try {
            return id != null && id.value() != null && state.hasApplied(UUID.fromString(new String(id.value(), UTF_8)));
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
