package io.ssfhub.kafka;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.ssfhub.async.Backoff;
import io.ssfhub.async.Loop;
import io.ssfhub.async.UnavailableException;
import io.ssfhub.async.Unis;
import io.ssfhub.config.HubConfig;
import io.ssfhub.config.StartupException;
import io.ssfhub.config.StartupOrder;
import io.ssfhub.event.Text;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jboss.logging.Logger;

/**
 * Names the topics and makes sure that they exist. A topic that is missing and cannot be made stops the start. Brokers
 * that do not answer do not: events are stored meanwhile, and published later.
 */
@Singleton
public final class Topics {
    private static final Logger LOG = Logger.getLogger(Topics.class);
    private static final int REPLICAS = 3;

    private final HubConfig.Topics config;
    private final KafkaClients clients;
    private final Loop retry;
    private volatile boolean exist;

    Topics(HubConfig config, KafkaClients clients, Vertx vertx) {
        this.config = config.topics();
        this.clients = clients;
        this.retry = new Loop(
                vertx,
                "Topics",
                Backoff.LOCAL,
                () -> Unis.onWorker(() -> {
                    if (!exist) {
                        ensure();
                    }
                    return Duration.ofDays(1);
                }));
    }

    public String name(Topic topic) {
        return config.prefix() + "." + topic.suffix();
    }

    /** Until this holds nothing is written, lest a broker make a topic by itself, with the wrong settings. */
    public boolean exist() {
        return exist;
    }

    void start(@Observes @Priority(StartupOrder.TOPICS) StartupEvent event) {
        try {
            ensure();
        } catch (UnavailableException e) {
            LOG.warnf("%s; events are stored, and published once it does", e.getMessage());
            retry.wake();
        }
    }

    void stop(@Observes ShutdownEvent event) {
        retry.stop();
    }

    private void ensure() {
        try (Admin admin = clients.admin()) {
            int brokers = result(admin.describeCluster().nodes(), "cannot be used")
                    .orElseThrow()
                    .size();
            Map<String, NewTopic> missing = new LinkedHashMap<>();
            for (Topic topic : Topic.values()) {
                String name = name(topic);
                if (result(admin.describeTopics(List.of(name)).allTopicNames(), "cannot describe the topic " + name)
                        .isEmpty()) {
                    missing.put(name, definition(topic, Math.min(REPLICAS, brokers)));
                }
            }
            if (!missing.isEmpty() && !config.create()) {
                throw new StartupException("Kafka lacks the topics " + String.join(", ", missing.keySet())
                        + ", and hub.topics.create is false");
            }
            admin.createTopics(missing.values())
                    .values()
                    .forEach((name, made) ->
                            result(made, "lacks the topic " + name + " and does not let the hub make it"));
            exist = true;
        } catch (KafkaException e) {
            throw new StartupException("Kafka at " + clients.brokers() + " cannot be used: " + Text.cause(e));
        }
    }

    private NewTopic definition(Topic topic, int replicas) {
        Map<String, String> settings = Map.of(
                "cleanup.policy", topic.isCompacted() ? "compact" : "delete",
                "min.insync.replicas", replicas == REPLICAS ? "2" : "1");
        return new NewTopic(name(topic), config.partitions(), (short) replicas).configs(settings);
    }

    /** Empty when the topic is unknown, or another replica has just made it. */
    private <T> Optional<T> result(KafkaFuture<T> call, String problem) {
        try {
            return Optional.ofNullable(
                    call.toCompletionStage().toCompletableFuture().join());
        } catch (CompletionException e) {
            Throwable cause = e.getCause();
            if (cause instanceof UnknownTopicOrPartitionException || cause instanceof TopicExistsException) {
                return Optional.empty();
            }
            if (cause instanceof RetriableException) {
                throw new UnavailableException("Kafka at " + clients.brokers() + " does not answer");
            }
            throw new StartupException("Kafka at " + clients.brokers() + " " + problem + ": " + Text.cause(e));
        }
    }
}
