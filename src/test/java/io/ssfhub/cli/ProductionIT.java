package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ssfhub.cli.embedded.DataFolder;
import io.ssfhub.cli.embedded.EmbeddedServices;
import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.Services;
import io.ssfhub.support.TestCa;
import io.ssfhub.support.TestJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import org.apache.kafka.common.security.scram.ScramLoginModule;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The hub as the Kubernetes manifests configure it, on services that require TLS and a password. */
@Tag("interop")
class ProductionIT {
    private static TestCa ca;
    private static GuardedKafka kafka;
    private static EmbeddedServices plainPostgres;
    private static Map<String, String> saslEnvironment;

    @TempDir
    Path folder;

    @BeforeAll
    static void startServices(@TempDir Path shared) throws Exception {
        ca = new TestCa();
        kafka = new GuardedKafka(shared, ca.issue("localhost", Duration.ofDays(1), TestCa.Status.CRL));
        plainPostgres = new EmbeddedServices(new DataFolder(shared.resolve("db")), true, null);
        plainPostgres.start();
        saslEnvironment = Map.of(
                "HUB_DATABASE_URL",
                plainPostgres.databaseUrl(),
                "HUB_SECRET_KEY",
                SecretBox.generateKey(),
                "HUB_ADMIN_TOKEN",
                "admin",
                "KAFKA_BOOTSTRAP_SERVERS",
                kafka.guarded,
                "KAFKA_SECURITY_PROTOCOL",
                "SASL_SSL",
                "KAFKA_SSL_TRUSTSTORE_TYPE",
                "PEM",
                "KAFKA_SSL_TRUSTSTORE_LOCATION",
                Files.writeString(shared.resolve("ca.pem"), ca.bundle()).toString());
    }

    @AfterAll
    static void stopServices() throws Exception {
        plainPostgres.close();
        kafka.close();
        ca.close();
    }

    @Test
    void runsWithManifestConfigurationAndExampleConsumerReceivesRevocation() throws Exception {
        try (EmbeddedServices postgres = new EmbeddedServices(new DataFolder(folder.resolve("db")), true, null);
                FakeTransmitter idp = new FakeTransmitter()) {
            Path authority = Files.writeString(folder.resolve("ca.pem"), ca.bundle());
            postgres.start();
            requireTls(postgres, ca.issue("localhost", Duration.ofDays(1), TestCa.Status.CRL));
            String database = postgres.databaseUrl().replace("127.0.0.1", "localhost")
                    + "?sslmode=verify-full&sslrootcert=" + authority;
            Files.createDirectory(folder.resolve("secrets"));
            for (var secret : Map.of(
                            "database-url",
                            database,
                            "secret-key",
                            SecretBox.generateKey(),
                            "admin-token",
                            "admin",
                            "kafka-password",
                            GuardedKafka.PASSWORD)
                    .entrySet()) {
                Files.writeString(folder.resolve("secrets").resolve(secret.getKey()), secret.getValue() + "\n");
            }
            Files.copy(Path.of("deploy/kubernetes/ssf-hub.yaml"), folder.resolve("ssf-hub.yaml"));
            int port = Ports.findFree();
            Map<String, String> environment = new HashMap<>(Map.of(
                    "HUB_ADMIN_TOKEN",
                    "admin",
                    "HUB_MANAGEMENT_PORT",
                    String.valueOf(port),
                    "HUB_TOPICS_REPLICAS",
                    "1",
                    "KAFKA_BOOTSTRAP_SERVERS",
                    kafka.guarded,
                    "KAFKA_SSL_TRUSTSTORE_TYPE",
                    "PEM",
                    "KAFKA_SSL_TRUSTSTORE_LOCATION",
                    authority.toString()));

            try (HubProcess process = new HubProcess(folder, environment, "serve", "--port", "0")) {
                Hub hub = process.awaitReady();
                Hub management = new Hub("http://127.0.0.1:" + port, "admin", "");
                hub.putSource("idp", idp.manualSource()).expect(201);
                hub.push("idp", idp.sign(idp.revocation())).expect(202);
                hub.awaitDenied(json("{'iss': '%s', 'sub': 'alice'}", idp.issuer()));

                management.awaitCurrent();
                assertThat(management.anonymous().get("/q/health/ready").statusCode())
                        .isEqualTo(200);
                assertThat(Stream.of(
                                hub.anonymous().get("/q/metrics"),
                                hub.anonymous().get("/q/health/live"),
                                management.get("sources").response()))
                        .allMatch(answer -> answer.statusCode() == 404);
                assertThat(process.outputWithoutDatabaseTimeouts()).doesNotContain("WARN", "ERROR");
                assertThat(process.output()).doesNotContain(GuardedKafka.PASSWORD);

                hub.api(
                                "PUT",
                                "actions/down",
                                json(
                                        "{'type': 'ssf', 'url': 'http://127.0.0.1:%d', 'audience': 'a'}",
                                        Ports.findFree()))
                        .expect(201);
                hub.push("idp", idp.sign(idp.revocation())).expect(202);
                await().until(() -> process.output()
                        .lines()
                        .filter(line -> line.startsWith("{") && line.endsWith("}"))
                        .anyMatch(line ->
                                Json.parseObject(line).path("message").asText().startsWith("Action down")));
            }
            Process example = kafka.java(
                    Path.of("examples/PrintRevocations.java").toAbsolutePath().toString(), kafka.open);
            try {
                await().atMost(Duration.ofMinutes(1))
                        .until(() -> kafka.output().contains("End the sessions of " + idp.user("alice")));
            } finally {
                example.destroyForcibly();
            }

            environment.put("HUB_DATABASE_URL", database.replace("localhost", "127.0.0.1"));
            HubProcess wrongHostName = new HubProcess(folder, environment, "serve", "--port", "0");
            assertThat(wrongHostName.awaitExit()).isOne();
            assertThat(wrongHostName.output()).contains("could not be verified");

            try (TestCa otherCa = new TestCa()) {
                Files.writeString(authority, otherCa.bundle());
            }
            environment.put("HUB_DATABASE_URL", database.replace("verify-full", "require"));
            HubProcess untrustedCertificate = new HubProcess(folder, environment, "serve", "--port", "0");
            assertThat(untrustedCertificate.awaitExit()).isOne();
            assertThat(untrustedCertificate.output()).contains("the database cannot be used", "SSL");
        }
    }

    @Test
    void signsInToKafkaWithAnAccessToken() throws Exception {
        assertPublishesAndConsumes(Map.of(
                "HUB_TOPICS_PREFIX", "ssf.oauth",
                "KAFKA_SASL_MECHANISM", "OAUTHBEARER",
                "KAFKA_SASL_OAUTHBEARER_TOKEN_ENDPOINT_URL", kafka.tokenServer.tokenUrl(),
                "KAFKA_SASL_USERNAME", "ssf-hub",
                "KAFKA_SASL_PASSWORD", KafkaTokenServer.CLIENT_SECRET));
    }

    @Test
    void acceptsAnyCharacterInTheKafkaPasswordAndDoctorNamesAMissingRight() throws Exception {
        Files.writeString(folder.resolve("password"), GuardedKafka.ODD_PASSWORD);
        Files.writeString(folder.resolve("ssf-hub.yaml"), """
                kafka:
                  sasl.mechanism: SCRAM-SHA-256
                  sasl.username: ssf-hub
                  sasl.password: ${file:password}
                """);
        Map<String, String> settings = Map.of("HUB_TOPICS_PREFIX", "ssf.scram");
        assertPublishesAndConsumes(settings);

        kafka.denyWriting("ssf.scram.risk");

        await().untilAsserted(() -> assertThat(doctor(settings))
                .containsPattern("kafka +failed +The hub lacks the rights Write on the topic ssf.scram.risk\n"));
        assertThat(doctor(Map.of("HUB_TOPICS_PREFIX", "other")))
                .containsPattern("kafka +failed .*the topic other.events.*the group other.revocation");
    }

    @Test
    void brokenJaasLineStopsTheStartWithoutShowingThePassword() throws Exception {
        Map<String, String> settings = Map.of(
                "KAFKA_SASL_MECHANISM",
                "SCRAM-SHA-512",
                "KAFKA_SASL_JAAS_CONFIG",
                ScramLoginModule.class.getName() + " required username=\"ssf-hub\" password=\"first\"hunter2\";");

        assertThat(run(settings, "serve", "--port", "0").startupError())
                .contains("kafka.sasl.jaas.config")
                .doesNotContain("hunter2");
    }

    @Test
    @DisabledIfSystemProperty(named = "tested.program", matches = ".*-runner", disabledReason = "It cannot load jars")
    void loadsALoginModuleFromThePluginFolder() throws Exception {
        String module = PluginLoginModule.class.getName();
        String entry = module.replace('.', '/') + ".class";
        Path plugins = Files.createDirectory(folder.resolve("plugins"));
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(plugins.resolve("login.jar")))) {
            jar.putNextEntry(new JarEntry(entry));
            Files.copy(Path.of("target/test-classes", entry), jar);
        }
        Map<String, String> settings = Map.of(
                "HUB_TOPICS_PREFIX",
                "ssf.plugin",
                "HUB_KAFKA_PLUGINS",
                plugins.toString(),
                "KAFKA_SASL_MECHANISM",
                "SCRAM-SHA-512",
                "KAFKA_SASL_JAAS_CONFIG",
                module + " required;",
                "KAFKA_SASL_CLIENT_CALLBACK_HANDLER_CLASS",
                module,
                "PLUGIN_PASSWORD",
                GuardedKafka.PASSWORD);

        assertPublishesAndConsumes(settings);

        assertThat(doctor(settings)).containsPattern("kafka +ok");
    }

    /** The consumer lag falls only if the producer, the group consumers and the admin client have all signed in. */
    private void assertPublishesAndConsumes(Map<String, String> settings) throws IOException {
        try (HubProcess process = run(settings, "serve", "--port", "0");
                FakeTransmitter idp = new FakeTransmitter()) {
            Hub hub = process.awaitReady();
            String source = TestJson.unique("idp");
            hub.putSource(source, idp.manualSource()).expect(201);
            hub.push(source, idp.sign(idp.revocation())).expect(202);

            hub.awaitConsumed();
            hub.api("DELETE", "sources/" + source, null).expect(204);
            assertThat(process.outputWithoutDatabaseTimeouts()).doesNotContain("WARN", "ERROR");
            assertThat(process.output()).doesNotContain("hunter2");
        }
    }

    private String doctor(Map<String, String> settings) throws IOException {
        HubProcess doctor = run(settings, "doctor", "--url", "http://127.0.0.1:" + Ports.findFree());
        doctor.awaitExit();
        return doctor.output();
    }

    private HubProcess run(Map<String, String> settings, String... arguments) throws IOException {
        Map<String, String> environment = new HashMap<>(saslEnvironment);
        environment.putAll(settings);
        return new HubProcess(folder, environment, arguments);
    }

    private void requireTls(EmbeddedServices postgres, TestCa.Issued identity) throws Exception {
        Path cluster = folder.resolve("db/postgres");
        Files.writeString(cluster.resolve("server.crt"), TestCa.pem(identity.certificate()));
        Files.setPosixFilePermissions(
                Files.writeString(cluster.resolve("server.key"), TestCa.pem(identity.key())),
                PosixFilePermissions.fromString("rw-------"));
        Files.writeString(cluster.resolve("pg_hba.conf"), "hostssl all all 127.0.0.1/32 scram-sha-256\n");
        try (Connection database = DriverManager.getConnection(Services.jdbcUrl(postgres))) {
            database.createStatement().execute("alter system set ssl = on");
            database.createStatement().execute("select pg_reload_conf()");
        }
    }
}
