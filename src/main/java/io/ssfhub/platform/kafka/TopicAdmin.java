package io.ssfhub.platform.kafka;

import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.StartupException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.CreateTopicsResult;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeConsumerGroupsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.jboss.logging.Logger;

/**
 * The blocking calls that describe and create topics. A failure that may pass is an {@link UnavailableException}, and
 * any other is a {@link StartupException}.
 */
final class TopicAdmin implements AutoCloseable {
    static final int DEFAULT_REPLICAS = 3;

    private static final Logger LOG = Logger.getLogger(TopicAdmin.class);

    /** Bounds the first call, so that a long {@code default.api.timeout.ms} does not delay a start without Kafka. */
    private static final int CONTACT_TIMEOUT_MILLIS = 10_000;

    private final HubConfig.Topics config;
    private final String kafka;
    private final Admin admin;
    private final int brokers;

    TopicAdmin(KafkaClients clients, HubConfig.Topics config) {
        if (config.replicas()
                .filter(count -> count < 1 || count > Short.MAX_VALUE)
                .isPresent()) {
            throw new StartupException("hub.topics.replicas: expected a number from 1 to " + Short.MAX_VALUE);
        }
        this.config = config;
        this.kafka = "Kafka at " + clients.brokers();
        this.admin = clients.newAdmin();
        try {
            this.brokers = countBrokers(true).or(() -> countBrokers(false)).orElseThrow();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Kafka lists the brokers that are down, which it calls fenced, since version 4.0. */
    private Optional<Integer> countBrokers(boolean includeFenced) {
        DescribeClusterOptions options =
                new DescribeClusterOptions().includeFencedBrokers(includeFenced).timeoutMs(CONTACT_TIMEOUT_MILLIS);
        return await(
                        admin.describeCluster(options).nodes(),
                        "cannot be used",
                        includeFenced ? Set.of(UnsupportedVersionException.class) : Set.of())
                .map(Collection::size);
    }

    /** Returns the number of brokers that the cluster knows. */
    int brokers() {
        return brokers;
    }

    /** Returns how many replicas each of the hub's topics should have. */
    int expectedReplicas() {
        return config.replicas().orElse(Math.min(DEFAULT_REPLICAS, brokers));
    }

    Optional<TopicDescription> describe(String name) {
        return await(
                        admin.describeTopics(
                                        List.of(name), new DescribeTopicsOptions().includeAuthorizedOperations(true))
                                .allTopicNames(),
                        "cannot describe the topic " + name,
                        Set.of(UnknownTopicOrPartitionException.class))
                .map(found -> found.get(name));
    }

    /** Returns a topic's settings, or none if the topic is unknown. */
    Map<String, String> settings(String name) {
        ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, name);
        return toMap(await(
                        admin.describeConfigs(List.of(topic)).all(),
                        "does not show the settings of " + name,
                        Set.of(UnknownTopicOrPartitionException.class))
                .map(found -> found.get(topic)));
    }

    /** Returns a topic's settings, or none if Kafka does not show them to the hub. */
    Map<String, String> settingsIfShown(String name) {
        try {
            return settings(name);
        } catch (StartupException e) {
            return Map.of();
        }
    }

    /** Creates a topic, and returns its settings if Kafka shows them. Another replica may have just created it. */
    Map<String, String> create(String name, boolean isCompacted) {
        CreateTopicsResult result = submit(definition(name, isCompacted), false);
        try {
            return toMap(await(result.config(name), "", Set.of()));
        } catch (StartupException e) {
            return Map.of();
        }
    }

    /** Fails as {@link #create} would, but creates nothing. */
    void tryCreating(String name, boolean isCompacted) {
        submit(definition(name, isCompacted), true);
    }

    private NewTopic definition(String name, boolean isCompacted) {
        int replicas = expectedReplicas();
        if (config.replicas().isEmpty() && replicas < DEFAULT_REPLICAS) {
            requireBrokersForDefaultFactor(name);
        }
        Map<String, String> settings = new HashMap<>(Map.of(
                "cleanup.policy", isCompacted ? "compact" : "delete",
                "min.insync.replicas", replicas >= DEFAULT_REPLICAS ? "2" : "1"));
        if (name.equals(TopicManager.name(config, Topic.INTAKE))) {
            // Its tombstones record withdrawals and erasures, which must outlast the events that they are about.
            settings.put(
                    "delete.retention.ms", String.valueOf(Duration.ofDays(14).toMillis()));
        }
        return new NewTopic(name, config.partitions(), (short) replicas).configs(settings);
    }

    /**
     * The cluster does not know a broker that has never started. Its {@code default.replication.factor} may tell of
     * such brokers: Kafka refuses a topic with that factor until enough of them have started.
     */
    private void requireBrokersForDefaultFactor(String name) {
        try {
            submit(new NewTopic(name, Optional.of(config.partitions()), Optional.empty()), true);
        } catch (StartupException e) {
            LOG.debug("A policy may refuse the default factor. Any other cause stops the creation too", e);
        }
    }

    private CreateTopicsResult submit(NewTopic topic, boolean validateOnly) {
        CreateTopicsResult result =
                admin.createTopics(List.of(topic), new CreateTopicsOptions().validateOnly(validateOnly));
        await(
                result.all(),
                "lacks the topic " + topic.name() + " and does not let the hub make it",
                Set.of(TopicExistsException.class));
        return result;
    }

    /** Returns the hub's rights on a consumer group, unless the group does not exist or Kafka does not tell. */
    Optional<Set<AclOperation>> groupRights(String group) {
        return await(
                        admin.describeConsumerGroups(
                                        List.of(group),
                                        new DescribeConsumerGroupsOptions().includeAuthorizedOperations(true))
                                .all(),
                        "does not let the hub use the group " + group,
                        Set.of(GroupIdNotFoundException.class, UnsupportedVersionException.class))
                .map(found -> found.get(group))
                .map(ConsumerGroupDescription::authorizedOperations);
    }

    private static Map<String, String> toMap(Optional<Config> settings) {
        return settings.stream()
                .flatMap(found -> found.entries().stream())
                .filter(entry -> entry.value() != null)
                .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
    }

    /** Waits for a call. The result is empty after one of the expected failures. */
    private <T> Optional<T> await(KafkaFuture<T> call, String problem, Set<Class<?>> expected) {
        try {
            return Optional.ofNullable(
                    call.toCompletionStage().toCompletableFuture().join());
        } catch (CompletionException e) {
            Throwable cause = e.getCause();
            if (expected.stream().anyMatch(type -> type.isInstance(cause))) {
                return Optional.empty();
            }
            if (cause instanceof InvalidReplicationFactorException) {
                throw new UnavailableException(kafka + " has too few brokers to create the topics; start the others,"
                        + " or lower hub.topics.replicas (" + Text.rootCauseMessage(e) + ")");
            }
            if (cause instanceof RetriableException) {
                throw new UnavailableException(kafka + " does not answer");
            }
            throw new StartupException(kafka + " " + problem + ": " + Text.rootCauseMessage(e));
        }
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
