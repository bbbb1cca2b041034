package io.ssfhub.check;

import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.ssfhub.async.Backoff;
import io.ssfhub.async.UnavailableException;
import io.ssfhub.config.StartupOrder;
import io.ssfhub.event.MalformedException;
import io.ssfhub.event.Text;
import io.ssfhub.kafka.KafkaClients;
import io.ssfhub.kafka.Topic;
import io.ssfhub.kafka.Topics;
import io.ssfhub.state.Fact;
import io.ssfhub.state.FactJson;
import io.ssfhub.state.FactStore;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this replica's copy of the state. It first takes its place at the end of the state topics, then loads the
 * database, then follows the topics: a fact is stored before it is published, so each is met in one or the other.
 * While the topics are silent it asks the database too, since the silence may be this replica's alone.
 */
@Singleton
public final class StateFollower {
    private static final Logger LOG = Logger.getLogger(StateFollower.class);
    private static final Duration KAFKA_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration POLL = Duration.ofSeconds(5);

    private static final Duration LONGEST_WAY_TO_TOPIC = Duration.ofMinutes(2);

    private final KafkaClients kafka;
    private final Topics topics;
    private final FactStore store;
    private final FactIndex index = new FactIndex();
    private final CountDownLatch loaded = new CountDownLatch(1);
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final Thread thread = new Thread(this::run, "state-follower");
    private volatile @Nullable KafkaConsumer<byte[], byte[]> following;
    private int failures;
    /** Facts up to this version are held. Versions are the database's clock, in microseconds. */
    private long horizon;

    StateFollower(KafkaClients kafka, Topics topics, FactStore store, MeterRegistry metrics) {
        this.kafka = kafka;
        this.topics = topics;
        this.store = store;
        metrics.gauge("ssf.hub.facts", index, FactIndex::size);
    }

    void start(@Observes @Priority(StartupOrder.STATE) StartupEvent event) {
        thread.setDaemon(true);
        thread.start();
    }

    void stop(@Observes ShutdownEvent event) throws InterruptedException {
        stopped.countDown();
        Optional.ofNullable(following).ifPresent(KafkaConsumer::wakeup);
        thread.join(POLL.toMillis());
    }

    FactIndex index() {
        return index;
    }

    public boolean isLoaded() {
        return loaded.getCount() == 0;
    }

    public boolean awaitLoaded(Duration limit) throws InterruptedException {
        return loaded.await(limit.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void run() {
        try {
            do {
                attempt();
            } while (!stopped.await(Backoff.LOCAL.after(++failures).toMillis(), TimeUnit.MILLISECONDS));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void attempt() {
        try {
            if (failures > 0 || !topics.exist()) {
                load();
            }
            if (topics.exist()) {
                follow();
            }
        } catch (RuntimeException e) {
            if (stopped.getCount() > 0 && failures <= 1) {
                LOG.warnf("Following the state: %s", Text.cause(e));
            }
        }
    }

    /** Returns when the topics have gained partitions. */
    private void follow() {
        try (KafkaConsumer<byte[], byte[]> reader = kafka.reader()) {
            following = reader;
            Set<TopicPartition> partitions = partitions(reader);
            reader.assign(partitions);
            reader.endOffsets(partitions, KAFKA_TIMEOUT).forEach(reader::seek);
            load();
            failures = 0;
            while (stopped.getCount() > 0 && partitions.containsAll(partitions(reader))) {
                ConsumerRecords<byte[], byte[]> records = reader.poll(POLL);
                records.forEach(this::apply);
                if (records.isEmpty()) {
                    loadIfPossible();
                }
            }
        }
    }

    private Set<TopicPartition> partitions(KafkaConsumer<byte[], byte[]> reader) {
        Set<TopicPartition> partitions = new HashSet<>();
        for (String topic : List.of(topics.name(Topic.REVOCATIONS), topics.name(Topic.RISK))) {
            if (!partitions.addAll(reader.partitionsFor(topic, KAFKA_TIMEOUT).stream()
                    .map(info -> new TopicPartition(topic, info.partition()))
                    .toList())) {
                throw new UnavailableException("Kafka does not know the topic " + topic);
            }
        }
        return partitions;
    }

    private void load() {
        horizon = store.forEachAbove(horizon, index::put);
        loaded.countDown();
    }

    private void loadIfPossible() {
        try {
            load();
        } catch (UnavailableException e) {
            LOG.debug("The topics alone are followed for now", e);
        }
    }

    private void apply(ConsumerRecord<byte[], byte[]> record) {
        try {
            if (record.value() != null) {
                Fact fact = FactJson.read(record.value());
                index.put(fact);
                horizon = Math.max(horizon, fact.version() - LONGEST_WAY_TO_TOPIC.toNanos() / 1000);
            }
        } catch (MalformedException e) {
            LOG.warnf(
                    "Passed over %s, partition %d, offset %d: %s",
                    record.topic(), record.partition(), record.offset(), e.getMessage());
        }
    }
}
