package io.ssfhub.transmitter;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.Hub;
import io.ssfhub.support.MockTarget;
import io.ssfhub.support.TestReceiver;
import io.ssfhub.support.TestReceiver.ReceivedStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@QuarkusTest
class StreamManagementTest extends TransmitterTest {
    private static ObjectNode pushTo(String url) {
        return json("{'delivery': {'method': 'urn:ietf:rfc:8935', 'endpoint_url': '%s'}}", url);
    }

    @Test
    void metadataNamesEveryEndpoint() {
        JsonNode metadata =
                Json.parse(hub.anonymous().get("/.well-known/ssf-configuration").asByteArray());

        assertThat(metadata.path("issuer").asText()).isEqualTo(hub.url());
        assertThat(metadata.path("default_subjects").asText()).isEqualTo("ALL");
        assertThat(metadata.propertyStream().filter(field -> field.getKey().endsWith("_endpoint")))
                .hasSize(5)
                .allSatisfy(field -> assertThat(hub.anonymous()
                                .post(field.getValue()
                                        .asText()
                                        .substring(hub.url().length()))
                                .header("WWW-Authenticate"))
                        .contains("resource_metadata=\"" + hub.url() + "/.well-known/oauth-protected-resource\""));
    }

    @Test
    void streamIsCreatedUpdatedReplacedAndDeleted() {
        ReceivedStream stream = receiver.pollStream();
        String query = "streams?stream_id=" + stream.id();
        assertThat(stream.configuration().path("aud").asText()).isEqualTo(receiver.name());
        assertThat(stream.configuration().at("/delivery/endpoint_url").asText())
                .isEqualTo(hub.url() + "/ssf/transmitter/poll/" + stream.id());
        assertThat(receiver.call("GET", "streams", null).json()).containsExactly(stream.configuration());

        ObjectNode id = Json.object().put("stream_id", stream.id());
        receiver.call("PATCH", "streams", id.deepCopy().put("description", "mine"))
                .expect(200);
        JsonNode patched = receiver.call(
                        "PATCH",
                        "streams",
                        json("{'events_requested': ['%s', 'urn:unknown']}", REVOKED)
                                .setAll(id))
                .expect(200)
                .json();
        assertThat(patched.path("description").asText()).isEqualTo("mine");
        assertThat(Json.texts(patched.path("events_delivered"))).containsExactly(REVOKED);
        assertThat(receiver.call("PUT", "streams", patched).expect(200).json()).isEqualTo(patched);
        assertThat(receiver.call("PUT", "streams", id.deepCopy().put("aud", "another"))
                        .expect(400)
                        .text("/field"))
                .isEqualTo("aud");
        assertThat(receiver.call("PUT", "streams", id).expect(200).json()).isEqualTo(stream.configuration());

        receiver.call("DELETE", query, null).expect(204);
        receiver.call("DELETE", query, null).expect(404);
        receiver.call("GET", query, null).expect(404);
    }

    @Test
    void malformedRequestsNameTheirFault() {
        ReceivedStream stream = receiver.pollStream();

        receiver.call("POST", "streams", "{").expect(400);
        receiver.call("GET", "streams?stream_id=%00", null).expect(404);
        assertThat(Stream.of(
                                receiver.call("POST", "streams", json("{'delivery': {'method': 'mail'}}")),
                                receiver.call("POST", "streams", json("{'events_requested': 'all'}")),
                                receiver.call("PATCH", "streams", Json.object()),
                                stream.post("status", json("{'status': 'off'}")),
                                stream.post("subjects/add", json("{'subject': {'format': 'email'}}")),
                                stream.post("verify", json("{'state': 1}")),
                                stream.poll(json("{'maxEvents': -1}")),
                                stream.poll(json("{'ack': 'x'}")))
                        .map(result -> result.expect(400).text("/field")))
                .containsExactly(
                        "delivery.method",
                        "events_requested",
                        "stream_id",
                        "status",
                        "subject",
                        "state",
                        "maxEvents",
                        "ack");
    }

    @Test
    void receiverReachesOnlyItsOwnStreams() {
        ReceivedStream stream = receiver.pollStream();
        TestReceiver other = register(Json.object());
        ReceivedStream othersStream = other.pollStream();
        revoke("t", email("a@example.com"));
        String jti = awaitPolled(stream, 1).get(0).path("jti").asText();
        ObjectNode body =
                json("{'stream_id': '%s', 'status': 'disabled', 'subject': %s}", stream.id(), email("a@example.com"));

        for (String route : List.of(
                "GET streams",
                "PATCH streams",
                "PUT streams",
                "DELETE streams",
                "GET status",
                "POST status",
                "POST subjects/add",
                "POST subjects/remove",
                "POST verify",
                "POST poll/" + stream.id())) {
            String[] parts = route.split(" ");
            other.call(parts[0], parts[1] + "?stream_id=" + stream.id(), parts[0].startsWith("P") ? body : null)
                    .expect(404);
        }
        othersStream.poll(json("{'maxEvents': 0, 'ack': ['%s']}", jti)).expect(200);

        assertThat(other.call("GET", "streams", null).json()).containsExactly(othersStream.configuration());
        assertThat(txns(awaitPolled(stream, 1))).containsExactly("t");
    }

    @Test
    void pushUrlMustBePublicUnlessTheOperatorAllowsOtherwise() {
        MockTarget target = closeAfterTest(new MockTarget());
        receiver.call("POST", "streams", pushTo(target.url())).expect(201);
        hub.api("PUT", "receivers/" + receiver.name(), json("{'audience': 'a', 'sources': '%s'}", source))
                .expect(200);

        assertThat(receiver.call("POST", "streams", pushTo(target.url()))
                        .expect(400)
                        .text("/detail"))
                .contains("allow_private_addresses");
        revoke("t", email("a@example.com"));

        await().untilAsserted(() ->
                assertThat(report(receiver).path("failure").asText()).contains("loopback"));
        assertThat(target.requests()).isEmpty();
    }

    @Test
    void pushCredentialIsEncryptedAndItsMaskKeepsIt() {
        ReceivedStream stream = receiver.pushStream();
        ObjectNode moved = stream.configuration().deepCopy();
        moved.withObjectProperty("delivery").put("endpoint_url", "http://127.0.0.1:1/in");

        receiver.call("PUT", "streams", moved).expect(400);
        receiver.call("PUT", "streams", stream.configuration()).expect(200);
        revoke("t", email("a@example.com"));

        assertThat(txns(stream.awaitClaims(1))).containsExactly("t");
        assertThat(dumpTable("receiver_stream")
                        + dumpTable("receiver")
                        + stream.configuration()
                        + hub.get("receivers").json())
                .doesNotContain("push-credential", receiver.token());
    }

    @Test
    void verificationEchoesTheStateAndHasAMinimumInterval() {
        ReceivedStream stream = receiver.pushStream();

        stream.post("verify", json("{'state': 's-1'}")).expect(204);

        assertThat(stream.post("verify", Json.object()).expect(429).response().header("Retry-After"))
                .matches("[1-5]");
        ObjectNode claims = stream.awaitClaims(1).get(0);
        assertThat(claims.get("sub_id")).isEqualTo(opaque(stream.id()));
        assertThat(claims.get("events")).isEqualTo(json("{'%s': {'state': 's-1'}}", EventType.VERIFICATION.uri()));
    }

    @Test
    void latestMatchingSubjectDecides() {
        ReceivedStream stream = receiver.pollStream();
        ObjectNode alice = email("alice@example.com");
        ObjectNode tenant = idp.user("tenant");

        revoke("before", alice);
        stream.post("subjects/remove", Json.object().set("subject", email("ALICE@example.com")))
                .expect(204);
        stream.post("subjects/remove", Json.object().set("subject", complex("tenant", tenant)))
                .expect(204);
        revoke("removed", alice);
        revoke("removed session", complex("user", alice, "session", opaque("s")));
        revoke("removed tenant", complex("user", email("bob@example.com"), "tenant", opaque("tenant")));
        revoke("no tenant", email("bob@example.com"));
        stream.post("subjects/add", Json.object().set("subject", alice)).expect(200);
        revoke("added", complex("user", alice, "tenant", tenant));

        assertThat(txns(awaitPolled(stream, 3))).containsExactly("before", "no tenant", "added");
    }

    @Test
    void eachLimitHasAClearError() {
        TestReceiver small =
                register(json("{'max_streams': 1, 'max_subjects': 1, 'max_open_polls': 1, 'max_backlog': 2}"));
        ReceivedStream stream = small.pollStream();

        assertThat(small.call("POST", "streams", null).expect(409).text("/detail"))
                .contains("max_streams");
        stream.post("subjects/add", Json.object().set("subject", email("a@example.com")))
                .expect(200);
        assertThat(stream.post("subjects/remove", Json.object().set("subject", email("b@example.com")))
                        .expect(403)
                        .text("/detail"))
                .contains("max_subjects");
        CompletableFuture<Hub.Result> waiting = CompletableFuture.supplyAsync(() -> stream.poll(Json.object()));
        await().until(() -> hub.metric("ssf_hub_transmitter_open_polls") == 1);
        assertThat(stream.poll(Json.object()).expect(429).text("/detail")).contains("max_open_polls");

        List.of("1", "2", "3").forEach(txn -> revoke(txn, email("b@example.com")));

        assertThat(txns(claimsIn(waiting.join()))).startsWith("1");
        await().until(() -> small.call("GET", "status?stream_id=" + stream.id(), null)
                .text("/dropped_events")
                .equals("1"));
        assertThat(txns(awaitPolled(stream, 2))).containsExactly("2", "3");
        await().until(() ->
                hub.metric("ssf_hub_transmitter_dropped_total{reason=\"backlog\",receiver=\"" + small.name()) == 1);
    }
}
