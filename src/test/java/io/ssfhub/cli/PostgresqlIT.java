package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.embedded.DataFolder;
import io.ssfhub.cli.embedded.EmbeddedServices;
import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Pem;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.PgBouncer;
import io.ssfhub.support.PostgresCluster;
import io.ssfhub.support.Programs;
import io.ssfhub.support.TcpProxy;
import io.ssfhub.support.TestCa;
import io.ssfhub.support.TestJson;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * The hub on a real primary and standby, and behind a real PgBouncer. The tests share their processes, so each starts
 * from the state that the previous one left.
 */
@Tag("interop")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class PostgresqlIT {
    private static final String SECRET_KEY = SecretBox.generateKey();
    private static final int POOL_SIZE = 12;
    private static final Deque<AutoCloseable> STARTED = new ArrayDeque<>();

    @TempDir
    static Path folder;

    private static EmbeddedServices kafka;
    private static TcpProxy toKafka;
    private static PostgresCluster cluster;
    private static PgBouncer pooler;
    private static FakeTransmitter idp;
    private static String certificateUrl;
    private static String database;
    private static HubProcess process;
    private static Hub hub;

    @BeforeAll
    static void start() throws Exception {
        Stream.of("initdb", "pgbouncer").forEach(Programs::require);
        kafka = closeAtEnd(new EmbeddedServices(new DataFolder(folder.resolve("kafka")), false, Ports.findFree()));
        Runnable awaitKafka = kafka.startDatabaseFirst();
        idp = closeAtEnd(new FakeTransmitter());
        TestCa ca = closeAtEnd(new TestCa());
        writeCertificates(ca);
        cluster = closeAtEnd(new PostgresCluster(
                folder.resolve("postgres"), """
                ssl = on
                ssl_ca_file = '%1$s/ca.pem'
                ssl_cert_file = '%1$s/localhost.crt'
                ssl_key_file = '%1$s/localhost.key'
                """.formatted(folder), "hostssl all certified 127.0.0.1/32 cert"));
        database = "main";
        cluster.createDatabase(database);
        cluster.primary()
                .execute(database, "create role certified login", "create schema signals authorization certified");
        cluster.awaitReplicated();
        // The first host refuses connections, and the second is the standby.
        certificateUrl = ("postgresql://certified@localhost:%d,localhost:%d,localhost:%d/main?sslrootcert=system"
                        + "&sslcert=%4$s/certified.crt&sslkey=%4$s/certified.key&target_session_attrs=read-write"
                        + "&connect_timeout=3&application_name=hub%%20one&currentSchema=signals")
                .formatted(
                        Ports.findFree(),
                        cluster.standby().port(),
                        cluster.primary().port(),
                        folder);
        awaitKafka.run();
        toKafka = closeAtEnd(
                TcpProxy.toKafka(URI.create("kafka://" + kafka.kafkaAddress()).getPort()));
        startHub(Map.of("HUB_DATABASE_URL", certificateUrl, "JAVA_OPTS", trustingOptions()));
        hub.putSource("idp", idp.manualSource()).expect(201);
    }

    private static String trustingOptions() {
        return HubProcess.JAVA_OPTIONS + " -Djavax.net.ssl.trustStore=" + folder.resolve("trusted.p12")
                + " -Djavax.net.ssl.trustStorePassword=changeit";
    }

    @AfterAll
    static void stop() throws Exception {
        while (!STARTED.isEmpty()) {
            STARTED.pop().close();
        }
    }

    @Test
    @Order(1)
    void bothDriversFindThePrimaryAndUseTheUrlsCertificatesAndSchema() throws Exception {
        revoke("idp", "first");

        assertThat(query("select schemaname from pg_tables where tablename = 'event'"))
                .containsExactly("signals");
        assertThat(query("select count(*) from signals.event")).containsExactly("1");
        assertThat(query("select distinct application_name || ' ' || client_dn from pg_stat_activity"
                        + " join pg_stat_ssl using (pid) where usename = 'certified'"))
                .containsExactly("hub one /CN=certified");
        assertThat(process.outputWithoutDatabaseTimeouts()).doesNotContain("WARN", "ERROR", "pooler");
    }

    @Test
    @Order(2)
    void doctorReportsRolesRightsAndReplication() throws Exception {
        PostgresCluster.Server primary = cluster.primary();
        String standbyOnly = cluster.url("main").replace("127.0.0.1:" + primary.port() + ",", "");
        String foreign = cluster.url("postgres");

        assertThat(doctor(certificateUrl.replace("=system", "=" + folder.resolve("ca.pem") + "&sslmode=verify-full")))
                .contains("localhost:" + primary.port() + "/main, writable; 1 standby", "asynchronous")
                .contains("localhost:" + cluster.standby().port() + " is a standby", "refused");
        assertThatThrownBy(() -> doctor(certificateUrl)).hasMessageContainingAll("no host accepts writes", "SSL");
        assertThatThrownBy(() -> doctor(standbyOnly)).hasMessageContainingAll("no host accepts writes", "is a standby");
        primary.execute("postgres", "revoke create on schema public from public");
        assertThatThrownBy(() -> doctor(foreign)).hasMessageContaining("GRANT CREATE ON SCHEMA public TO hub");
        assertThatThrownBy(() -> doctor(cluster.url("main") + "?currentSchema=signals"))
                .hasMessageContaining("grants USAGE to the role hub");
        primary.execute("main", "grant usage on schema signals to hub");
        assertThatThrownBy(() -> doctor(cluster.url("main") + "?currentSchema=signals"))
                .hasMessageContaining("on the table signals.action");
        primary.execute("main", "grant all on all tables in schema signals to hub");
        assertThat(doctor(cluster.url("main") + "?currentSchema=signals")).contains("an upgrade needs a role");
        assertThatThrownBy(() -> doctor(cluster.url("main") + "?options=-c%20synchronous_commit%3Doff"))
                .hasMessageContaining("a crash can lose");
    }

    @Test
    @Order(3)
    void leavesAServerThatBecomesReadOnlyWithoutClosingItsConnections() throws Exception {
        hub.awaitConsumed();
        cluster.awaitReplicated();
        cluster.promoteStandby();
        cluster.primary().execute("main", "grant create on schema public to hub");
        cluster.standby().execute("main", "grant create on schema public to hub");
        assertThatThrownBy(() -> doctor(cluster.url("main"))).hasMessageContaining("different servers accept writes");

        cluster.standby()
                .execute("postgres", "alter system set default_transaction_read_only = on", "select pg_reload_conf()");
        revoke("idp", "switched");

        await().until(() -> usersWithFacts().contains("switched"));
        hub.as("after-switch", "viewer").get("sources").expect(200);
        assertThat(query("select name from signals.api_token")).containsExactly("after-switch");
        assertThat(process.output())
                .contains("has become read-only")
                .contains("is now localhost:" + cluster.primary().port());
        cluster.rebuildStandby();
    }

    @Test
    @Order(4)
    void leavesAPrimaryThatGoesSilentWhileThePoolIsFull() throws Exception {
        hub.awaitConsumed();
        cluster.awaitReplicated();
        try (Connection lock = cluster.primary().connect(database)) {
            lock.setAutoCommit(false);
            lock.createStatement().execute("lock table signals.event");
            IntStream.range(0, POOL_SIZE).forEach(i -> new Thread(() -> hub.get("events")).start());
            await().until(() -> query("select 1 from pg_stat_activity where wait_event_type = 'Lock'")
                            .size()
                    >= POOL_SIZE);
            cluster.primary().freeze();
        }
        cluster.promoteStandby();

        revoke("idp", "during-silence");

        await().until(() -> usersWithFacts().contains("during-silence"));
        assertThat(process.output())
                .contains("is now localhost:" + cluster.primary().port())
                .doesNotContain("\tat ");
        cluster.rebuildStandby();
    }

    @Test
    @Order(5)
    void recoversWhatALaggingStandbyLacksButNotWhatWasWithdrawnOrErased() throws Exception {
        hub.putSource("faulty", idp.manualSource()).expect(201);
        hub.api("PUT", "actions/copy", json("{'type': 'kafka', 'topic': 'copies', 'dry_run': true}"))
                .expect(201);
        revoke("faulty", "withdrawn-earlier");
        hub.awaitConsumed();
        try (Connection lock = cluster.primary().connect(database)) {
            lock.setAutoCommit(false);
            lock.createStatement().execute("lock table signals.fact in exclusive mode");
            revoke("idp", "stored-without-facts");
            await().until(() -> query("select 1 from signals.outbox").isEmpty());
            cluster.awaitReplicated();
            cluster.standby().crash();
        }
        List<String> lost = IntStream.range(0, 9).mapToObj(i -> "lost-" + i).toList();
        lost.forEach(user -> revoke("idp", user));
        revoke("faulty", "withdrawn");
        revoke("idp", "erased");
        hub.api("POST", "sources/faulty/withdraw", json("{'since': '2020-01-01T00:00:00Z'}"))
                .expect(200);
        assertThat(hub.api("POST", "subjects/erase", Json.object().set("subject", idp.user("erased")))
                        .expect(200)
                        .text("/events"))
                .isEqualTo("1");
        await().until(() -> query("select 1 from signals.removal_outbox").isEmpty());
        List<String> events = query("select id from signals.event");

        cluster.failOver();

        await().untilAsserted(() -> assertThat(usersWithFacts())
                .containsAll(lost)
                .contains("stored-without-facts")
                .doesNotContain("withdrawn-earlier"));
        hub.awaitConsumed();
        assertThat(usersWithFacts()).doesNotContain("withdrawn", "erased");
        assertThat(query("select id from signals.event")).containsExactlyInAnyOrderElementsOf(events);
        assertThat(query("select id from signals.event where body like '%\"sub\":\"erased\"%'"))
                .isEmpty();
        await().untilAsserted(() -> assertThat(query("""
                select body::json #>> '{subject,sub}' from signals.delivery join signals.event on event.id = event_id
                """))
                .containsAll(lost)
                .doesNotContain("withdrawn")
                .doesNotContainNull());
        assertThat(lost).noneMatch(user -> hub.allows(token(user)));
        assertThat(List.of("withdrawn", "withdrawn-earlier", "erased")).allMatch(user -> hub.allows(token(user)));
        assertThat(process.output())
                .contains("Recovered events: 11. Recovered withdrawals: 1.")
                .doesNotContain("\tat ");
        assertThat(doctor(cluster.url("main"))).contains("no standby is connected");
    }

    @Test
    @Order(6)
    void withoutKafkaALostEventComesBackFromMemoryAndANewReplicaSaysThatItCannotTell() throws Exception {
        cluster.rebuildStandby();
        // The later tests use this pooler, which remembers that its server was a standby.
        pooler = closeAtEnd(new PgBouncer(folder.resolve("pgbouncer"), cluster.standby()));
        assertThatThrownBy(() -> doctor(pooler.url(database))).hasMessageContaining("is a standby");
        hub.awaitConsumed();
        cluster.awaitReplicated();
        cluster.standby().crash();
        toKafka.disconnect();
        revoke("idp", "unpublished");

        cluster.failOver();

        await().until(() -> !query("select 1 from signals.event where body like '%unpublished%'")
                .isEmpty());
        assertThat(process.output()).contains("Stored again from memory: 1.");
        try (HubProcess second = launch(Map.of("HUB_DATABASE_URL", certificateUrl, "JAVA_OPTS", trustingOptions()))) {
            Hub started = second.awaitReady();
            assertThat(started.check(token("anyone")).path("stale_seconds").isNull())
                    .isTrue();
            assertThat(started.allows(token("unpublished"))).isFalse();

            toKafka.reconnect();

            started.awaitCurrent();
        }
        await().until(() -> usersWithFacts().contains("unpublished"));
    }

    @Test
    @Order(7)
    void aReplicaOnARestoredBackupIsNotReadyBeforeItDeniesTheLaterEvents() throws Exception {
        Path backup = folder.resolve("hub.dump");
        cluster.primary().runClient("pg_dump", "--format=custom", "--file=" + backup, "--schema=signals", database);
        revoke("idp", "after-backup");
        hub.awaitConsumed();
        process.close();
        database = "restored";
        cluster.createDatabase(database);
        cluster.primary().runClient("pg_restore", "--no-owner", "--no-acl", "--role=hub", "-d", database, backup);
        cluster.primary().execute(database, "alter role hub in database restored set search_path = signals");
        // As if the backup came from a cluster that has used more transaction IDs.
        cluster.primary().execute(database, "update signals.consumer_progress set snapshot = '9000000:9000000:'");

        startHub(Map.of("HUB_DATABASE_URL", pooler.url(database)));

        assertThat(List.of("first", "lost-0", "after-backup")).noneMatch(user -> hub.allows(token(user)));
        assertThat(List.of("withdrawn", "erased")).allMatch(user -> hub.allows(token(user)));
        assertThat(process.output()).contains("Recovered events: 1.");
        process.close();
    }

    @Test
    @Order(8)
    void migratesAndRunsBehindPgBouncerInTransactionModeWithoutASetting() throws Exception {
        database = "pooled";
        cluster.createDatabase(database);
        cluster.primary().execute(database, "create schema hub authorization hub");
        startHub(Map.of("HUB_DATABASE_URL", pooler.url(database), "HUB_TOPICS_PREFIX", "pooled"));
        hub.putSource("idp", idp.manualSource()).expect(201);
        FakeTransmitter polled = closeAtEnd(new FakeTransmitter());
        ObjectNode alice = token("alice").put("iss", polled.issuer());
        hub.putSource("polled", polled.managedSource("poll")).expect(201);
        hub.api("PUT", "actions/copy", json("{'type': 'kafka', 'topic': 'copies', 'rate_limit': '1000/1m'}"))
                .expect(201);
        hub.awaitState("polled", "active");

        IntStream.range(0, 40).parallel().forEach(i -> revoke("idp", "user-" + i));
        polled.deliver(polled.revocation());
        hub.push("idp", "rubbish").expect(400);
        hub.api("POST", "sessions", Json.object().set("claims", token("signed-in")))
                .expect(201);
        hub.awaitDenied(alice);
        hub.awaitDeliveries("action=copy", "delivered", 41);
        hub.api("POST", "subjects/erase", Json.object().set("subject", idp.user("user-0")))
                .expect(200);
        hub.api("POST", "sources/polled/withdraw", json("{'since': '2020-01-01T00:00:00Z'}"))
                .expect(200);
        hub.api("DELETE", "sources/polled", null).expect(204);

        Hub viewer = hub.as("viewer", "viewer");
        Stream.of("overview", "events?subject=user-1", "rejections", "audit", "sessions", "actions", "sources")
                .forEach(path -> viewer.get(path).expect(200));
        assertThat(hub.allows(token("user-1"))).isFalse();
        assertThat(hub.allows(alice)).isTrue();
        assertThat(process.output()).contains("behind a connection pooler");
        assertThat(process.output().lines())
                .as("warnings, apart from the Kafka client's about the action's new topic")
                .noneMatch(line -> line.matches(".* (WARN|ERROR) .*") && !line.contains("clientId="));
        assertThat(query("select 1 from pg_locks where locktype = 'advisory'")).isEmpty();
        assertThat(doctor(pooler.url(database))).contains("/pooled, writable");
    }

    @Test
    @Order(9)
    void recoverCommandReadsSeveralPagesAndSkipsWhatRetentionDeleted() throws Exception {
        try (var producer = new KafkaProducer<>(
                Map.<String, Object>of("bootstrap.servers", hub.kafka(), "batch.size", 500_000, "linger.ms", 50),
                new ByteArraySerializer(),
                new ByteArraySerializer())) {
            // Tombstones on the intake topic are the cheapest records that fill a page.
            IntStream.range(0, 11_000)
                    .forEach(i -> producer.send(new ProducerRecord<>("pooled.intake", new byte[1], null)));
        }
        Instant cutoff = Instant.now();
        revoke("idp", "recent");
        hub.awaitConsumed();
        cluster.primary()
                .execute(
                        database,
                        "delete from hub.event where source = 'idp'",
                        "update hub.retention set issued_before = '" + cutoff + "'::timestamptz + interval '60s'");

        assertThat(command("recover", "--since", "1h"))
                .contains("so far", "Events recovered: 1. Withdrawals recovered: 0.");

        assertThat(query("select body::json #>> '{subject,sub}' from hub.event where source = 'idp'"))
                .containsExactly("recent");
    }

    @Test
    @Order(10)
    void republishCommandFillsALostTopicWithFactsWhoseEventsAreGone() throws Exception {
        hub.awaitConsumed();
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", hub.kafka()))) {
            admin.deleteTopics(List.of("pooled.revocations")).all().get();
            await().until(() -> !admin.listTopics().names().get().contains("pooled.revocations"));
        }
        List<String> facts = query("select id from hub.fact");

        assertThat(command("republish")).contains("Facts published: " + facts.size() + ".");

        assertThat(hub.records("pooled.revocations", record -> record.value() != null, facts.size()))
                .extracting(record -> new String(record.key(), UTF_8))
                .containsAll(facts)
                .hasSizeGreaterThanOrEqualTo(40);
    }

    private static void writeCertificates(TestCa ca) throws Exception {
        Files.writeString(folder.resolve("ca.pem"), ca.bundle());
        for (String name : List.of("localhost", "certified")) {
            TestCa.Issued issued = ca.issue(name, Duration.ofDays(1), TestCa.Status.CRL);
            Files.writeString(folder.resolve(name + ".crt"), TestCa.pem(issued.certificate()));
            Files.setPosixFilePermissions(
                    Files.writeString(folder.resolve(name + ".key"), TestCa.pem(issued.key())),
                    PosixFilePermissions.fromString("rw-------"));
        }
        KeyStore trusted = KeyStore.getInstance("PKCS12");
        trusted.load(null, null);
        trusted.setCertificateEntry("ca", Pem.certificates(ca.bundle()).get(0));
        try (OutputStream file = Files.newOutputStream(folder.resolve("trusted.p12"))) {
            trusted.store(file, "changeit".toCharArray());
        }
    }

    private static void startHub(Map<String, String> settings) throws IOException {
        process = closeAtEnd(launch(settings));
        hub = process.awaitReady();
    }

    private static HubProcess launch(Map<String, String> settings) throws IOException {
        Map<String, String> environment = new HashMap<>(settings);
        environment.putAll(Map.of(
                "KAFKA_BOOTSTRAP_SERVERS",
                "127.0.0.1:" + toKafka.port(),
                "HUB_SECRET_KEY",
                SECRET_KEY,
                "HUB_ADMIN_TOKEN",
                "admin",
                "HUB_CLOCK_SKEW",
                "60s"));
        return new HubProcess(folder, environment, "serve", "--port", "0");
    }

    private static String command(String... arguments) throws IOException {
        HubProcess command = new HubProcess(folder, Map.of("HUB_URL", hub.url(), "HUB_TOKEN", "admin"), arguments);
        assertThat(command.awaitExit()).as(command.output() + process.output()).isZero();
        return command.output();
    }

    private static String doctor(String url) {
        return DatabaseCheck.run(new LaunchSettings(Map.of("HUB_DATABASE_URL", url), null));
    }

    private static void revoke(String source, String user) {
        hub.push(source, idp.sign(idp.claims(TestJson.REVOKED, idp.user(user), Json.object())))
                .expect(202);
    }

    private static ObjectNode token(String user) {
        return json("{'iss': '%s', 'sub': '%s', 'iat': %d}", idp.issuer(), user, TestJson.now() - 3600);
    }

    private static List<String> query(String sql) throws SQLException {
        return cluster.primary().query(database, sql);
    }

    private static List<String> usersWithFacts() throws SQLException {
        return query("select body::json #>> '{names,0,value}' from signals.fact");
    }

    private static <T extends AutoCloseable> T closeAtEnd(T resource) {
        STARTED.push(resource);
        return resource;
    }
}
