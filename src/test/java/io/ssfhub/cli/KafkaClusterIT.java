package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.embedded.DataFolder;
import io.ssfhub.cli.embedded.EmbeddedServices;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.KafkaCluster;
import io.ssfhub.support.TcpProxy;
import io.ssfhub.support.TestJson;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.GroupType;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** A hub on three real brokers. The tests run in order, as the brokers first start and then fail. */
@Tag("interop")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class KafkaClusterIT {
    private static final Duration TIMEOUT = Duration.ofSeconds(90);
    private static final String LAG = "ssf_hub_consumer_lag_seconds";
    private static final String STALENESS = "ssf_hub_staleness_seconds";
    private static final List<String> TOPICS = List.of("events", "revocations", "risk", "dead-letter", "intake");

    private final FakeTransmitter idp = new FakeTransmitter();
    private final Map<String, String> environment = new HashMap<>();
    private Path folder;
    private Path hosts;
    private KafkaCluster kafka;
    private EmbeddedServices postgres;
    private TcpProxy toDatabase;
    private HubProcess process;
    private Hub hub;

    @BeforeAll
    void start(@TempDir Path temporary) throws Exception {
        folder = temporary;
        kafka = new KafkaCluster(folder.resolve("kafka"));
        kafka.start(1);
        postgres = new EmbeddedServices(new DataFolder(folder.resolve("db")), true, null);
        postgres.start();
        int port = URI.create(postgres.databaseUrl()).getPort();
        toDatabase = TcpProxy.to(port);
        hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 localhost\n");
        environment.putAll(Map.of(
                "HUB_DATABASE_URL", postgres.databaseUrl().replace(":" + port + "/", ":" + toDatabase.port() + "/"),
                "HUB_SECRET_KEY", SecretBox.generateKey(),
                "HUB_ADMIN_TOKEN", "admin",
                "KAFKA_BOOTSTRAP_SERVERS", kafka.bootstrapServers("127.0.0.1")));
        process = serve(Map.of(
                "KAFKA_BOOTSTRAP_SERVERS",
                kafka.bootstrapServers("kafka.test"),
                // A call that waited for a dead broker until this timeout would fail the tests.
                "KAFKA_DEFAULT_API_TIMEOUT_MS",
                "600000",
                "JAVA_OPTS",
                HubProcess.JAVA_OPTIONS + " -Dsun.net.inetaddr.negative.ttl=0 -Djdk.net.hosts.file=" + hosts));
    }

    @AfterAll
    void stop() throws IOException {
        try {
            process.kill();
        } finally {
            kafka.close();
            toDatabase.close();
            postgres.close();
            idp.close();
        }
    }

    @Test
    @Order(1)
    void startsAndDeniesWhileNoBrokerNameResolves() throws IOException {
        hub = process.awaitReady();
        hub.putSource("idp", idp.manualSource()).expect(201);

        hub.push("idp", revocation("alice")).expect(202);

        hub.awaitDenied(token("alice"));
        assertThat(process.output()).contains("no broker's name resolves");
    }

    @Test
    @Order(2)
    void createsTopicsOnlyOnceThreeBrokersHaveStarted() throws Exception {
        Files.writeString(hosts, "127.0.0.1 localhost kafka.test\n");
        await().atMost(TIMEOUT).untilAsserted(() -> assertThat(process.output()).contains("too few brokers"));
        try (Admin admin = kafka.newAdmin()) {
            assertThat(admin.listTopics().names().get()).isEmpty();

            kafka.start(2);
            kafka.start(3);
            awaitMeasurement(LAG);

            for (String topic : TOPICS) {
                ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, "ssf." + topic);
                assertThat(kafka.partitions(resource.name()))
                        .allMatch(partition -> partition.replicas().size() == 3);
                assertThat(admin.describeConfigs(List.of(resource))
                                .all()
                                .get()
                                .get(resource)
                                .get("min.insync.replicas")
                                .value())
                        .isEqualTo("2");
            }
        }
        new Hub(hub.url(), "admin", kafka.bootstrapServers("127.0.0.1")).records("ssf.revocations", "alice", 1);
        kafka.awaitInSync();
        assertThat(doctor(Map.of())).containsPattern("kafka +ok +brokers at \\S+ 3\n");
    }

    @Test
    @Order(3)
    void refusesTopicWhoseCodecCannotBeLoaded() throws Exception {
        createTopics("packed", Map.of("compression.type", "zstd"));

        assertThat(serve(Map.of(
                                "HUB_TOPICS_PREFIX",
                                "packed",
                                "JAVA_OPTS",
                                HubProcess.JAVA_OPTIONS + " -DZstdNativePath=" + folder.resolve("absent.so")))
                        .startupError())
                .contains("compression.type of the topic packed.events", "'zstd' does not work");
    }

    @Test
    @Order(4)
    void warnsOfUnsafeTopicsNoticesAFixAndPassesSettingsToEveryClient() throws Exception {
        createTopics("thin", Map.of("min.insync.replicas", "1"));
        setCleanupPolicy("thin.intake", "delete");
        Map<String, String> settings = Map.of(
                "HUB_TOPICS_PREFIX", "thin",
                "KAFKA_GROUP_PROTOCOL", "consumer",
                "KAFKA_COMPRESSION_TYPE", "zstd",
                "KAFKA_REQUEST_TIMEOUT_MS", "61000",
                "JAVA_OPTS",
                        HubProcess.JAVA_OPTIONS
                                + " -Dquarkus.log.category.\"org.apache.kafka.common.config\".level=INFO");

        try (HubProcess second = serve(settings);
                Admin admin = kafka.newAdmin()) {
            Hub thin = second.awaitReady();
            thin.push("idp", revocation("bob")).expect(202);
            await().atMost(TIMEOUT)
                    .until(
                            () -> admin
                                    .listConsumerGroupOffsets("thin.revocation")
                                    .partitionsToOffsetAndMetadata()
                                    .get()
                                    .values()
                                    .stream()
                                    .anyMatch(committed -> committed.offset() > 0));

            assertThat(admin.describeConsumerGroups(List.of("thin.revocation"))
                            .all()
                            .get()
                            .get("thin.revocation")
                            .type())
                    .isEqualTo(GroupType.CONSUMER);
            assertThat(second.output())
                    .contains(
                            "fewer than 3 replicas: thin.events has 1",
                            "thin.risk has 1",
                            "thin.intake could expire events");
            // Two admin clients, the producer, the follower and four group consumers each log their settings.
            assertThat(Pattern.compile("\trequest.timeout.ms = (\\d+)")
                            .matcher(second.output())
                            .results()
                            .map(match -> match.group(1)))
                    .hasSizeGreaterThanOrEqualTo(8)
                    .containsOnly("61000");

            setCleanupPolicy("thin.intake", "compact");
            toDatabase.disconnect();
            String buffered = revocation("dave");
            await().atMost(TIMEOUT).until(() -> thin.push("idp", buffered).status() == 202);
            toDatabase.reconnect();
        }
        assertThat(doctor(Map.of("HUB_TOPICS_PREFIX", "thin"))).containsPattern("kafka +failed .*thin.events has 1");
        assertThat(doctor(Map.of("HUB_TOPICS_PREFIX", "new", "HUB_TOPICS_REPLICAS", "4")))
                .containsPattern("kafka +failed .*too few brokers");
    }

    @Test
    @Order(5)
    void consumersCatchUpWhileABrokerIsSilent() throws Exception {
        awaitMeasurement(LAG);
        int leader = kafka.partitions("ssf.events").get(0).leader().id();
        kafka.pause(leader);
        try {
            for (int i = 0; i < 12; i++) {
                hub.push("idp", revocation("silent-" + i)).expect(202);
            }

            System.out.printf("Worst consumer lag with a silent broker: %.1f s%n", awaitMeasurement(LAG));
        } finally {
            kafka.resume(leader);
        }
        kafka.awaitInSync();
    }

    /** PostgreSQL is cut off, because its reads would otherwise hide any staleness. */
    @Test
    @Order(6)
    void replicaProvesItselfCurrentByKafkaAfterABrokerIsKilled() throws Exception {
        toDatabase.disconnect();
        awaitMeasurement(STALENESS);

        kafka.kill(kafka.partitions("ssf.events").get(0).leader().id());

        System.out.printf(
                "Worst staleness with a killed broker and no database: %.1f s%n", awaitMeasurement(STALENESS));
        String revocation = revocation("carol");
        await().atMost(TIMEOUT).until(() -> hub.push("idp", revocation).status() == 202);
        toDatabase.reconnect();
        awaitMeasurement(LAG);
        assertThat(hub.allows(token("carol"))).isFalse();
        assertThat(hub.items("events?subject=carol")).hasSize(1);
        assertThat(process.output()).doesNotContain("clientId=", "org.apache.kafka");
    }

    /** Waits until a metric of age reflects a moment after this call, and returns its highest value until then. */
    private double awaitMeasurement(String metric) {
        long start = System.nanoTime();
        DoubleAccumulator worst = new DoubleAccumulator(Math::max, 0);
        await().atMost(TIMEOUT).pollInterval(Duration.ofMillis(250)).untilAsserted(() -> {
            double elapsed = (System.nanoTime() - start) / 1e9;
            double age = hub.metric(metric);
            worst.accumulate(age);
            assertThat(age).as(process.output()).isLessThan(elapsed);
        });
        return worst.get();
    }

    private void createTopics(String prefix, Map<String, String> settings) throws Exception {
        try (Admin admin = kafka.newAdmin()) {
            admin.createTopics(TOPICS.stream()
                            .map(topic -> {
                                Map<String, String> all = new HashMap<>(settings);
                                all.put("cleanup.policy", topic.equals("intake") ? "compact" : "delete");
                                return new NewTopic(prefix + "." + topic, 1, (short) 1).configs(all);
                            })
                            .toList())
                    .all()
                    .get();
        }
    }

    private void setCleanupPolicy(String topic, String policy) throws Exception {
        try (Admin admin = kafka.newAdmin()) {
            admin.incrementalAlterConfigs(Map.of(
                            new ConfigResource(ConfigResource.Type.TOPIC, topic),
                            List.of(new AlterConfigOp(
                                    new ConfigEntry("cleanup.policy", policy), AlterConfigOp.OpType.SET))))
                    .all()
                    .get();
        }
    }

    private HubProcess serve(Map<String, String> more) throws IOException {
        return run(more, "serve", "--port", "0");
    }

    private String doctor(Map<String, String> more) throws IOException {
        HubProcess doctor = run(more, "doctor", "--url", hub.url());
        doctor.awaitExit();
        return doctor.output();
    }

    private HubProcess run(Map<String, String> more, String... arguments) throws IOException {
        Map<String, String> all = new HashMap<>(environment);
        all.putAll(more);
        return new HubProcess(folder, all, arguments);
    }

    private String revocation(String user) {
        return idp.sign(idp.claims(TestJson.REVOKED, idp.user(user), Json.object()));
    }

    private ObjectNode token(String user) {
        return json("{'iss': '%s', 'sub': '%s'}", idp.issuer(), user);
    }
}
