package io.ssfhub.platform.kafka;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.config.StartupOrder;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.jboss.logging.Logger;

/**
 * Names the hub's topics and ensures that they exist. Startup fails if a required topic is missing and cannot be
 * created. Startup continues if the brokers are unreachable, or too few to replicate a new topic: events are then
 * stored, and published later.
 */
@Singleton
public final class TopicManager {
    private static final Logger LOG = Logger.getLogger(TopicManager.class);
    private static final Duration INTAKE_CHECK_INTERVAL = Duration.ofSeconds(5);

    private final HubConfig.Topics config;
    private final KafkaClients clients;
    private final RecurringTask retry;
    private final CompletableFuture<Boolean> topicsExist = new CompletableFuture<>();
    private volatile boolean hasIntake;

    TopicManager(HubConfig config, KafkaClients clients, Vertx vertx) {
        this.config = config.topics();
        this.clients = clients;
        this.retry = new RecurringTask(
                vertx,
                "Topics",
                Backoff.LOCAL,
                () -> Unis.onWorker(() -> {
                    if (!topicsExist()) {
                        ensureTopics();
                    } else if (!hasIntake) {
                        // Replicas that start after the topic has been created or fixed acknowledge events onto it.
                        try (TopicAdmin admin = new TopicAdmin(clients, this.config)) {
                            ensureIntake(admin, new ArrayList<>());
                        }
                    }
                    return INTAKE_CHECK_INTERVAL;
                }));
    }

    public String name(Topic topic) {
        return name(config, topic);
    }

    static String name(HubConfig.Topics config, Topic topic) {
        return config.prefix() + "." + topic.suffix();
    }

    public boolean isHubTopic(String name) {
        return Stream.of(Topic.values()).map(this::name).anyMatch(name::equals);
    }

    /**
     * Creates a topic that an operator configured, if topic creation is enabled. A failure to create the topic is
     * ignored, because a later write reports the reason. This method blocks.
     */
    void createIfAllowed(String name) {
        if (!config.create()) {
            return;
        }
        try (TopicAdmin admin = new TopicAdmin(clients, config)) {
            admin.create(name, false);
        } catch (StartupException e) {
            LOG.debug("The topic may be there all the same", e);
        }
    }

    String group(String consumer) {
        return group(config, consumer);
    }

    static String group(HubConfig.Topics config, String consumer) {
        return config.prefix() + "." + consumer;
    }

    /**
     * Returns whether the required topics are known to exist. Nothing is published until then, because a broker could
     * otherwise auto-create a topic with the wrong settings.
     */
    public boolean topicsExist() {
        return topicsExist.isDone();
    }

    /** Completes when {@link #topicsExist} becomes true. */
    Uni<Boolean> whenTopicsExist() {
        // Each subscriber gets a copy, because cancelling a subscription cancels its future.
        return Uni.createFrom().completionStage(topicsExist::copy);
    }

    /**
     * Returns whether the optional intake topic is usable. Without that topic, the hub accepts events only while
     * PostgreSQL is available.
     */
    public boolean hasIntake() {
        return hasIntake;
    }

    /** Recreates the topics that have been deleted since startup. */
    public Uni<Void> recreateMissing() {
        return Unis.onWorker(() -> {
                    ensureTopics();
                    return true;
                })
                .onFailure(StartupException.class)
                .transform(failure -> new UnavailableException(String.valueOf(failure.getMessage())))
                .replaceWithVoid();
    }

    void start(@Observes @Priority(StartupOrder.TOPICS) StartupEvent event) {
        try {
            ensureTopics();
        } catch (UnavailableException e) {
            LOG.warnf("%s; events are stored, and published later", e.getMessage());
        }
        retry.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        retry.stop();
    }

    private void ensureTopics() {
        try (TopicAdmin admin = new TopicAdmin(clients, config)) {
            List<TopicReplication> existing = new ArrayList<>();
            List<Topic> missing = new ArrayList<>();
            for (Topic topic : EnumSet.complementOf(EnumSet.of(Topic.INTAKE))) {
                admin.describe(name(topic))
                        .ifPresentOrElse(
                                found -> {
                                    Map<String, String> settings = admin.settingsIfShown(found.name());
                                    requireReadable(topic, found.name(), settings);
                                    existing.add(TopicReplication.of(found, settings));
                                },
                                () -> missing.add(topic));
            }
            createRequired(admin, missing);
            requireReadable(Topic.INTAKE, name(Topic.INTAKE), ensureIntake(admin, existing));
            if (!topicsExist()) {
                TopicReplication.tooFewReplicas(existing, admin.expectedReplicas())
                        .ifPresent(LOG::warn);
                TopicReplication.unsafeMinInSync(existing).forEach(LOG::warn);
            }
        }
        topicsExist.complete(true);
    }

    private void createRequired(TopicAdmin admin, List<Topic> missing) {
        if (missing.isEmpty()) {
            return;
        }
        if (!config.create()) {
            throw new StartupException("Kafka lacks the topics "
                    + String.join(", ", missing.stream().map(this::name).toList())
                    + ", and hub.topics.create is false");
        }
        missing.forEach(topic -> requireReadable(topic, name(topic), admin.create(name(topic), topic.isCompacted())));
        if (config.replicas().isEmpty() && admin.brokers() < TopicAdmin.DEFAULT_REPLICAS) {
            LOG.infof(
                    "The new Kafka topics have a replication factor of only %d, because the cluster knows no more"
                            + " brokers. To wait for more brokers, set hub.topics.replicas before the first start",
                    admin.brokers());
        }
    }

    /** Returns the settings of the intake topic, or none if the topic is unusable. */
    private Map<String, String> ensureIntake(TopicAdmin admin, List<TopicReplication> existing) {
        String name = name(Topic.INTAKE);
        try {
            Optional<TopicDescription> found = admin.describe(name);
            Map<String, String> settings;
            if (found.isPresent()) {
                settings = admin.settings(name);
                requireCompacted(name, settings);
                existing.add(TopicReplication.of(found.get(), settings));
            } else if (config.create()) {
                settings = admin.create(name, true);
            } else {
                throw new StartupException("Kafka lacks the topic " + name + ", and hub.topics.create is false");
            }
            hasIntake = true;
            return settings;
        } catch (StartupException e) {
            if (hasIntake || !topicsExist()) {
                LOG.warnf("%s; while the database is down, no event is accepted", e.getMessage());
            }
            hasIntake = false;
            return Map.of();
        }
    }

    static void requireCompacted(String name, Map<String, String> settings) {
        if (!settings.getOrDefault("cleanup.policy", "compact").equals("compact")) {
            throw new StartupException("The topic " + name + " could expire events: its cleanup.policy is not compact");
        }
    }

    /** A broker recompresses records with the topic's codec, so the hub needs the codec of each topic that it reads. */
    static void requireReadable(Topic topic, String name, Map<String, String> settings) {
        if (topic == Topic.EVENTS || topic == Topic.INTAKE) {
            Codecs.requireUsable(
                    settings.getOrDefault("compression.type", "producer"), "compression.type of the topic " + name);
        }
    }
}
