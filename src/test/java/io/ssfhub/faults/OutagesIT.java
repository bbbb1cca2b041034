package io.ssfhub.faults;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.demo.DemoStream;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * Shows when an acknowledged event is in force on two replicas that fail closed, during each kind of outage. The tests
 * share the processes. Those that restart a replica run last.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("slow")
class OutagesIT {
    private static final int TAKER = 0;
    private static final int OTHER = 1;
    private static final int LAST = Integer.MAX_VALUE;
    private static final int MAX_STALENESS_SECONDS = 8;
    private static final int BLOCKS = 10_000;
    private static final int BATCH_SIZE = 1000;
    private static final Duration RECOVERY_TIMEOUT = Duration.ofMinutes(2);
    private static final String STARTUP_PROBE = "/q/health/group/startup";
    private static final String TEMPLATE = """
            pushEventsPath: $.users[*]
            entities:
              Disabled:
                externalId: disabled
                pushExternalId: $.kind
                attributes:
                  - {name: id, externalId: $.id, type: String, uniqueId: true}
                signal:
                  type: account-disabled
                  subject: {format: iss_sub, sub: $.id}
            """;

    private final FakeTransmitter idp = new FakeTransmitter();
    private SingleNodes nodes;
    private Cluster cluster;
    private Hub taker;
    private Hub other;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("ssf-hub.yaml"), """
                hub:
                  check: {max-staleness: %ds}
                  token-issuers:
                    main: {issuer: "%s", audience: api}
                """.formatted(MAX_STALENESS_SECONDS, idp.issuer()));
        nodes = new SingleNodes(folder);
        cluster = new Cluster(folder, nodes);
        nodes.routeKafkaThroughProxies();
        cluster.start();
        taker = cluster.hubs.get(TAKER);
        other = cluster.hubs.get(OTHER);
        idp.useDefaultAudience();
        taker.putSource("idp", idp.manualSource()).expect(201);
        for (Hub hub : cluster.hubs) {
            hub.awaitState("idp", "active");
            revoke(hub, unique("first"));
        }
        recover();
    }

    @AfterEach
    void recover() {
        nodes.reconnect();
        for (Hub hub : cluster.hubs) {
            await().atMost(RECOVERY_TIMEOUT).ignoreExceptions().untilAsserted(hub::awaitConsumed);
        }
    }

    @AfterAll
    void stop() throws IOException {
        cluster.close();
        idp.close();
    }

    @Test
    void theTakerDeniesAsSoonAsItHasAcknowledged() {
        addCustomSource("custom");
        for (int round = 0; round < 10; round++) {
            String pushed = unique("pushed");
            revoke(taker, pushed);
            assertThat(reasons(taker, token(pushed))).contains("revoked");

            String posted = unique("posted");
            block("custom", List.of(posted));
            assertThat(reasons(taker, token(posted))).contains("account_blocked");

            String byHand = unique("by-hand");
            taker.api("POST", "subjects/revoke", Json.object().set("subject", idp.user(byHand)))
                    .expect(202);
            assertThat(reasons(taker, token(byHand))).contains("revoked");
        }
    }

    @Test
    void thePollingReplicaDeniesBeforeItsAckArrives() {
        String user = unique("polled");
        Map<Hub, List<String>> whenAcknowledged = new ConcurrentHashMap<>();
        idp.on("POST /poll", (request, next) -> {
            if (request.json().path("ack").toString().contains(user)) {
                cluster.hubs.forEach(hub -> whenAcknowledged.putIfAbsent(hub, reasons(hub, token(user))));
            }
            return next.handle(request);
        });
        taker.putSource("polled", idp.managedSource("poll")).expect(201);
        taker.awaitState("polled", "active");

        assertThat(idp.deliver(revocation(user).put("jti", user))).isEqualTo(DemoStream.ACCEPTED);

        assertThat(cluster.hubs)
                .filteredOn(hub -> hub.metric("ssf_hub_events_total{outcome=\"stored\",source=\"polled\"") > 0)
                .isNotEmpty()
                .anySatisfy(poller -> assertThat(whenAcknowledged.get(poller)).contains("revoked"));
        taker.api("DELETE", "sources/polled", null).expect(204);
    }

    @Test
    void withKafkaDownBothDenyAndNobodyIsLockedOutUntilTheDatabaseIsDownToo() throws IOException {
        nodes.disconnectKafka();

        assertRevocationReachesBoth();
        assertNobodyIsLockedOut();

        nodes.toDatabase.disconnect();
        cluster.hubs.forEach(hub -> awaitReason(hub, token("anyone"), "state_too_stale"));
        for (Hub hub : cluster.hubs) {
            assertThat(List.of(STARTUP_PROBE, "/q/health/ready", "/q/health/live"))
                    .allMatch(path -> statusOf(hub, path) == 200);
        }
        nodes.reconnect();
        cluster.hubs.forEach(hub -> hub.awaitAllowed(token("anyone")));
    }

    @Test
    void withTheDatabaseDownBothDenyAndNobodyIsLockedOut() throws IOException {
        nodes.toDatabase.disconnect();

        assertRevocationReachesBoth();
        assertNobodyIsLockedOut();
    }

    @Test
    void aReplicaThatAloneHasLostKafkaDenies() throws IOException {
        nodes.toKafka.get(OTHER).disconnect();

        assertRevocationReachesBoth();
    }

    @Test
    void stalledConsumersRaiseTheirLagButNotTheStaleness() throws SQLException {
        try (Connection stall = nodes.services.blockWrites("fact")) {
            assertRevocationReachesBoth();

            await().untilAsserted(() -> assertThat(cluster.hubs).allSatisfy(hub -> {
                assertThat(hub.metric("ssf_hub_consumer_lag_seconds")).isGreaterThan(5);
                assertThat(hub.metric("ssf_hub_staleness_seconds")).isLessThan(2);
                assertThat(hub.metric("ssf_hub_pending_facts")).isPositive();
            }));
            stall.rollback();
        }
    }

    @Test
    void aDuplicateJtiWithOtherContentIsNotApplied() throws IOException {
        String user = unique("original");
        push(taker, revocation(user).put("jti", user));
        awaitReason(other, token(user), "revoked");
        Runnable assertDuplicatesAreIgnored = () -> {
            cluster.hubs.forEach(hub -> push(hub, revocation("bystander").put("jti", user)));
            cluster.hubs.forEach(Hub::awaitCurrent);
            assertThat(cluster.hubs).allMatch(hub -> hub.allows(token("bystander")));
        };

        assertDuplicatesAreIgnored.run();
        nodes.toDatabase.disconnect();
        assertDuplicatesAreIgnored.run();

        recover();
        assertThat(cluster.hubs).allMatch(hub -> hub.allows(token("bystander")));
    }

    /** One restart serves three purposes, because a start takes many seconds. */
    @Test
    @Order(LAST - 1)
    void aKilledTakersEventsSessionsAndWithdrawalHoldOnTheOtherReplicaAndAfterARestartWithoutKafka() throws Exception {
        List<String> withdrawn = blockManyAndWithdraw();
        ObjectNode refreshed = observeSessionAndRevoke(taker);
        assertThat(reasons(taker, refreshed)).contains("revoked");
        awaitReason(other, refreshed, "revoked");

        // The taker cannot publish, so the event is only in the database when the taker dies.
        nodes.disconnectKafka();
        String user = unique("last");
        revoke(taker, user);
        cluster.process(TAKER).kill();
        awaitReason(other, token(user), "revoked");

        cluster.startAgain(TAKER);
        assertThat(reasons(taker, token(user))).contains("revoked");
        assertThat(reasons(taker, refreshed)).contains("revoked");
        assertThat(countDenied(taker, withdrawn)).isZero();
        // The replica answers checks, but a rollout must not count it until it has reached Kafka.
        assertThat(statusOf(taker, STARTUP_PROBE)).isEqualTo(503);
        assertThat(taker.metric("ssf_hub_services_reached")).isZero();
        assertThat(List.of("/q/health", "/q/health/started", "/q/health/ready", "/q/health/live"))
                .allMatch(path -> statusOf(taker, path) == 200);

        recover();
        await().until(() -> statusOf(taker, STARTUP_PROBE) == 200);
        assertThat(taker.metric("ssf_hub_services_reached")).isOne();
        assertThat(replay("faulty")).isEqualTo(BLOCKS);
        recover();
        assertThat(cluster.hubs).allMatch(hub -> countDenied(hub, withdrawn) == 0);
    }

    @Test
    @Order(LAST)
    void aReplicaIsNotReadyUntilItHasReadTheIntakeTopicAndCanBeToldNotToObserveSessions() throws Exception {
        String user = unique("buffered");
        cluster.process(OTHER).kill();
        nodes.toKafka.get(OTHER).disconnect();
        // The lock keeps the event out of the database, so the new replica can learn of it only from the topic.
        try (Connection stall = nodes.services.blockWrites("event")) {
            nodes.toDatabase.disconnect();
            revoke(taker, user);
            nodes.toDatabase.reconnect();
            await().until(
                            () -> nodes.services.query(
                                    "select 1 from consumer_progress where intake_used_at > consumed_before"),
                            rows -> !rows.isEmpty());

            cluster.settings.put("HUB_CHECK_OBSERVE_SESSIONS", "false");
            HubProcess starting = cluster.launchAgain(OTHER);
            await().atMost(RECOVERY_TIMEOUT)
                    .ignoreExceptions()
                    .until(() -> Double.isFinite(other.metric("ssf_hub_staleness_seconds")));
            await().during(Duration.ofSeconds(2)).untilAsserted(() -> {
                assertThat(other.anonymous().get("/q/health/ready").statusCode())
                        .isEqualTo(503);
                other.api("POST", "check", Json.object().set("claims", token(user)))
                        .expect(503);
            });

            nodes.reconnect();
            starting.awaitReady();
            assertThat(reasons(other, token(user))).contains("revoked");
            stall.rollback();
        }

        recover();
        ObjectNode refreshed = observeSessionAndRevoke(other);
        assertThat(other.allows(refreshed)).isTrue();
        assertThat(other.metric("ssf_hub_observations")).isZero();
    }

    private void assertRevocationReachesBoth() {
        String user = unique("user");
        revoke(taker, user);
        assertThat(reasons(taker, token(user))).contains("revoked");
        awaitReason(other, token(user), "revoked");
    }

    private void assertNobodyIsLockedOut() {
        await().during(Duration.ofSeconds(MAX_STALENESS_SECONDS + 1))
                .pollInterval(Duration.ofMillis(250))
                .until(() -> cluster.hubs.stream().allMatch(hub -> hub.allows(token("anyone"))));
    }

    /** Returns a refreshed token of the revoked session. Only a replica that knows the session can deny it. */
    private ObjectNode observeSessionAndRevoke(Hub hub) {
        String user = unique("observed");
        ObjectNode first = token(user).put("sid", unique("sid"));
        Hub gateway = hub.as(hub.api(
                        "POST",
                        "tokens",
                        json("{'name': '%s', 'role': 'checker', 'issuers': ['main']}", unique("gateway")))
                .expect(201)
                .text("/token"));
        assertThat(gateway.allows(first)).isTrue();
        push(hub, idp.claims(REVOKED, idp.user(user), Json.object().put("event_timestamp", now() - 30)));
        return first.put("iat", now());
    }

    private List<String> blockManyAndWithdraw() {
        List<String> users =
                IntStream.range(0, BLOCKS).mapToObj(i -> "employee" + i).toList();
        addCustomSource("faulty");
        batches(users).forEach(batch -> block("faulty", batch));
        recover();
        assertThat(cluster.hubs).allMatch(hub -> countDenied(hub, users) == BLOCKS);

        long start = System.nanoTime();
        JsonNode result = taker.api("POST", "sources/faulty/withdraw", json("{'since': '2020-01-01T00:00:00Z'}"))
                .expect(200)
                .json();
        System.out.printf("= %d blocks withdrawn in %d ms%n", BLOCKS, (System.nanoTime() - start) / 1_000_000);

        assertThat(result.path("blocks").asInt()).isEqualTo(BLOCKS);
        assertThat(countDenied(taker, users)).isZero();
        other.awaitCurrent();
        assertThat(countDenied(other, users)).isZero();
        return users;
    }

    /** Replays all pages of the source's events, and returns the number of events. */
    private int replay(String source) {
        ObjectNode request = json("{'source': '%s', 'since': '2020-01-01T00:00:00Z'}", source);
        int events = 0;
        do {
            JsonNode page =
                    taker.api("POST", "events/replay", request).expect(200).json();
            events += page.path("events").asInt();
            request.put("cursor", page.path("next_cursor").textValue());
        } while (request.hasNonNull("cursor"));
        return events;
    }

    /** Counts the users whom an event denies. */
    private long countDenied(Hub hub, List<String> users) {
        return batches(users).stream()
                .flatMap(batch -> {
                    ObjectNode request = Json.object();
                    batch.forEach(user ->
                            request.withArrayProperty("checks").addObject().set("claims", token(user)));
                    return hub.api("POST", "check", request)
                            .expect(200)
                            .json()
                            .get("results")
                            .valueStream();
                })
                .filter(decision -> decision.findPath("event_id").isTextual())
                .count();
    }

    private static List<List<String>> batches(List<String> users) {
        return IntStream.range(0, users.size() / BATCH_SIZE)
                .mapToObj(i -> users.subList(i * BATCH_SIZE, (i + 1) * BATCH_SIZE))
                .toList();
    }

    private void addCustomSource(String name) {
        taker.putSource(
                        name,
                        json("{'delivery': 'custom', 'issuer': '%s', 'push_authorization': 'secret'}", idp.issuer())
                                .put("template", TEMPLATE))
                .expect(201);
    }

    private void block(String source, List<String> users) {
        ObjectNode body = Json.object();
        users.forEach(user -> body.withArrayProperty("users")
                .addObject()
                .put("kind", "disabled")
                .put("id", user));
        await().until(
                        () -> taker.post(source, body, Map.of("Authorization", "secret")),
                        result -> result.status() != 503)
                .expect(202);
    }

    private void revoke(Hub hub, String user) {
        push(hub, revocation(user));
    }

    /** Retries after a temporary failure, as a transmitter does. */
    private void push(Hub hub, ObjectNode claims) {
        String set = idp.sign(claims);
        await().until(() -> hub.push("idp", set), result -> result.status() != 503)
                .expect(202);
    }

    private ObjectNode revocation(String user) {
        return idp.claims(REVOKED, idp.user(user), Json.object());
    }

    private ObjectNode token(String user) {
        return json("{'iss': '%s', 'sub': '%s', 'iat': %d}", idp.issuer(), user, now() - 60);
    }

    private static int statusOf(Hub hub, String path) {
        return hub.anonymous().get(path).statusCode();
    }

    private static void awaitReason(Hub hub, ObjectNode token, String code) {
        await().untilAsserted(() -> assertThat(reasons(hub, token)).contains(code));
    }

    private static List<String> reasons(Hub hub, ObjectNode token) {
        return hub.check(token).findValuesAsText("code");
    }
}
