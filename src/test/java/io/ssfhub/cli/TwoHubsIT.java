package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.Services;
import io.ssfhub.support.TestReceiver;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two independent hubs on the same PostgreSQL and Kafka servers. The first has an action and a receiver in its
 * configuration file.
 */
@Tag("interop")
class TwoHubsIT {
    private static final String TOKEN = "token-of-the-second-hub";

    @TempDir
    Path folder;

    @Test
    void firstHubForwardsAfterARestartAndTheHubsSubscribeToEachOther() throws Exception {
        String firstPort = String.valueOf(Ports.findFree());
        String secondPort = String.valueOf(Ports.findFree());
        try (Services services = new Services(folder);
                Connection database = services.connect();
                FakeTransmitter idp = new FakeTransmitter()) {
            database.createStatement().execute("create database second");
            Map<String, String> one = services.environment(services.databasePort());
            Map<String, String> two = new HashMap<>(one);
            two.put("HUB_DATABASE_URL", services.databaseUrl("second"));
            two.put("HUB_TOPICS_PREFIX", "second");
            Files.writeString(folder.resolve("first.yaml"), """
                hub:
                  actions:
                    onward:
                      type: ssf
                      url: http://127.0.0.1:%s/ssf/push/first
                      audience: second
                      sources: idp
                  receivers:
                    second:
                      audience: https://second.example
                      token: %s
                """.formatted(secondPort, TOKEN));
            Files.writeString(folder.resolve("second.yaml"), """
                hub:
                  sources:
                    first:
                      issuer: http://127.0.0.1:%s
                      audience: second
                """.formatted(firstPort));

            try (HubProcess process =
                    new HubProcess(folder, one, "serve", "--port", firstPort, "--config", "first.yaml")) {
                Hub first = process.awaitReady();
                first.api("DELETE", "actions/onward", null).expect(409);
                first.putSource("idp", idp.manualSource()).expect(201);
                first.push("idp", idp.sign(idp.revocation().put("txn", "t-1"))).expect(202);
                await().until(() ->
                        first.get("actions/onward").text("/status/state").equals("failing"));
            }
            try (HubProcess sender =
                            new HubProcess(folder, one, "serve", "--port", firstPort, "--config", "first.yaml");
                    HubProcess receiver =
                            new HubProcess(folder, two, "serve", "--port", secondPort, "--config", "second.yaml")) {
                Hub first = sender.awaitReady();
                Hub second = receiver.awaitReady();

                String delivery = first.awaitDeliveries("action=onward", "delivered", 1)
                        .get(0)
                        .path("id")
                        .asText();

                second.awaitDenied(json("{'iss': '%s', 'sub': 'alice'}", idp.issuer()));
                assertThat(second.items("events"))
                        .singleElement()
                        .extracting(
                                event -> event.path("jti").asText(),
                                event -> event.path("txn").asText())
                        .containsExactly(delivery, "t-1");

                first.api("DELETE", "receivers/second", null).expect(409);
                oktaEventReachesTheSecondHubByItsOwnStream(first, second, idp);
                eventsDoNotLoop(first, second, idp);
            }
        }
    }

    private static void oktaEventReachesTheSecondHubByItsOwnStream(Hub first, Hub second, FakeTransmitter idp) {
        first.putSource("okta", idp.manualSource().put("profile", "okta")).expect(201);
        second.putSource("upstream", subscription(first, TOKEN).put("delivery", "poll"))
                .expect(201);
        second.awaitState("upstream", "active");
        ObjectNode token = json("{'iss': '%s', 'sub': '00u42', 'iat': %d}", idp.issuer(), now() - 60);
        assertThat(second.allows(token)).isTrue();

        first.push("okta", idp.sign(oktaEvent(idp, "00u42"))).expect(202);

        second.awaitDenied(token);
        assertThat(second.allows(token.put("iss", "https://another-provider.example")))
                .isTrue();
    }

    /** The third event passes both streams after the second one's echo, so that echo has been handled by then. */
    private static void eventsDoNotLoop(Hub first, Hub second, FakeTransmitter idp) {
        TestReceiver asReceiver = TestReceiver.register(List.of(second), Json.object());
        first.putSource("downstream", subscription(second, asReceiver.token()).put("delivery", "push"))
                .expect(201);
        first.awaitState("downstream", "active");

        for (int count = 1; count <= 2; count++) {
            int echoes = count;
            first.push("okta", idp.sign(oktaEvent(idp, "00u" + count))).expect(202);
            await().until(() ->
                    first.items("events?source=downstream&type=session-revoked").size() >= echoes);
        }

        assertThat(second.items("events?source=upstream&type=session-revoked")).hasSize(3);
        assertThat(first.items("deliveries"))
                .extracting(delivery -> delivery.path("source").asText())
                .contains("okta")
                .doesNotContain("downstream");
    }

    private static ObjectNode subscription(Hub transmitter, String token) {
        return json(
                "{'issuer': '%s', 'profile': 'caep-interop'," + " 'auth': {'type': 'bearer', 'token': '%s'}}",
                transmitter.url(), token);
    }

    /** Okta has no sub_id, leaves out the format of a complex subject, and gives the time in milliseconds. */
    private static ObjectNode oktaEvent(FakeTransmitter idp, String user) {
        return idp.draftClaims(
                REVOKED,
                Json.object().set("user", opaque(user)),
                json("{'event_timestamp': %d, 'reason_admin': 'Policy', 'initiating_entity': 'policy'}", now() * 1000));
    }
}
