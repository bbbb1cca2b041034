package io.ssfhub.transmitter;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.RISK;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.opaque;
import static io.ssfhub.support.TestJson.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.CookieClient;
import io.ssfhub.support.Hub;
import io.ssfhub.support.TestReceiver;
import io.ssfhub.support.TestReceiver.ReceivedStream;
import io.ssfhub.support.Tokens;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

@QuarkusTest
class StreamDeliveryTest extends TransmitterTest {
    private static final ObjectNode ALICE = email("alice@example.com");

    private boolean isSignedByTheHub(String set) {
        return Json.parse(hub.anonymous().get("/.well-known/jwks.json").asByteArray())
                .get("keys")
                .valueStream()
                .anyMatch(key -> key.get("kid").equals(Tokens.part(set, 0).get("kid")) && Tokens.isSignedBy(set, key));
    }

    @Test
    void pushedSetIsStrictAndKeepsItsJtiAcrossRetries() {
        ReceivedStream stream = receiver.pushStream();
        Queue<String> attempts = new ConcurrentLinkedQueue<>();
        stream.answer(request -> {
            attempts.add(Tokens.part(request.body(), 1).path("jti").asText());
            return Reply.empty(attempts.size() == 1 ? 503 : attempts.size() == 2 ? 401 : 202);
        });
        long time = now() - 100;

        send(
                "t-1",
                "user-risk-change",
                opaque("42"),
                json("{'current_level': 'high', 'event_timestamp': %d500}", time));

        ObjectNode claims = stream.awaitClaims(1).get(0);
        assertThat(attempts).hasSize(3).containsOnly(claims.path("jti").asText());
        assertThat(claims.<JsonNode>without(List.of("iat", "jti")))
                .isEqualTo(json(
                        "{'iss': '%s', 'aud': '%s', 'txn': 't-1', 'sub_id': %s, 'events': {'%s':"
                                + " {'current_level': 'HIGH', 'principal': 'USER', 'event_timestamp': %d}}}",
                        hub.url(), receiver.name(), idp.user("42"), RISK, time));
        assertThat(Tokens.part(stream.sets().get(0), 0).<JsonNode>without("kid"))
                .isEqualTo(json("{'typ': 'secevent+jwt', 'alg': 'RS256'}"));
        assertThat(isSignedByTheHub(stream.sets().get(0))).isTrue();
        assertThat(hub.awaitDeliveries(
                                "action=" + report(receiver).path("action").asText(), "delivered", 1)
                        .get(0)
                        .path("history"))
                .extracting(attempt -> attempt.path("attempt").asInt() + ":"
                        + attempt.path("status").asInt())
                .containsExactly("1:503", "2:401", "3:202");
    }

    @Test
    void rejectedSetDoesNotBlockTheStreamAndCanBeRetried() {
        ReceivedStream stream = receiver.pushStream();
        stream.answer(
                request -> Tokens.part(request.body(), 1).path("txn").asText().equals("bad")
                        ? Reply.json(400, json("{'err': 'invalid_request'}"))
                        : Reply.empty(202));
        revoke("bad", ALICE);
        revoke("good", ALICE);
        assertThat(txns(stream.awaitClaims(1))).containsExactly("good");
        String failed = hub.awaitDeliveries(
                        "state=failed&action=" + report(receiver).path("action").asText(), "failed", 1)
                .get(0)
                .path("id")
                .asText();
        stream.answer(request -> Reply.empty(202));

        assertThat(operate("POST", stream, "/retry", null).expect(200).text("/deliveries"))
                .isEqualTo("1");
        assertThat(txns(stream.awaitClaims(2))).containsExactly("good", "bad");
        hub.awaitDeliveries("action=" + report(receiver).path("action").asText(), "delivered", 2);
        hub.api("POST", "deliveries/" + failed + "/retry", null).expect(202);
        assertThat(txns(stream.awaitClaims(3))).endsWith("bad", "bad");
    }

    @Test
    void heldSetThatAlwaysFailsLetsOtherSubjectsPassAndStaysQueued() {
        ReceivedStream stream = receiver.pushStream();
        stream.answer(
                request -> Tokens.part(request.body(), 1).path("txn").asText().equals("bad")
                        ? Reply.json(400, json("{'err': 'invalid_key'}"))
                        : Reply.empty(202));
        stream.post("status", json("{'status': 'paused'}")).expect(200);
        revoke("bad", ALICE);
        revoke("good", email("bob@example.com"));

        stream.post("status", json("{'status': 'enabled'}")).expect(200);

        assertThat(txns(stream.awaitClaims(1))).containsExactly("good");
        assertThat(report(receiver).path("failed").asInt()).isZero();
    }

    @Test
    void replacedTokenGetsNothingFromAnOpenPoll() {
        ReceivedStream stream = receiver.pollStream();
        CompletableFuture<Hub.Result> waiting = CompletableFuture.supplyAsync(() -> stream.poll(Json.object()));
        await().until(() -> hub.metric("ssf_hub_transmitter_open_polls") == 1);

        hub.api("POST", "receivers/" + receiver.name() + "/token", null).expect(200);
        revoke("t", ALICE);

        waiting.join().expect(401);
    }

    @Test
    void deadReceiverDelaysNoOther() {
        CountDownLatch released = new CountDownLatch(1);
        ReceivedStream dead = register(Json.object()).pushStream();
        dead.answer(request -> {
            released.await();
            return Reply.empty(503);
        });
        ReceivedStream alive = receiver.pushStream();

        IntStream.range(0, 12).forEach(i -> revoke("t" + i, email(i + "@example.com")));

        assertThat(alive.awaitClaims(12)).hasSize(12);
        assertThat(dead.sets()).isEmpty();
        released.countDown();
    }

    @Test
    void pollRedeliversUntilTheSetIsAcknowledgedOrRejected() {
        ReceivedStream stream = receiver.pollStream();
        List.of("1", "2", "3").forEach(txn -> revoke(txn, ALICE));
        List<String> jtis = awaitPolled(stream, 3).stream()
                .map(claims -> claims.path("jti").asText())
                .toList();

        Hub.Result first = stream.poll(json("{'maxEvents': 2, 'returnImmediately': true}"));
        assertThat(first.json().path("sets").fieldNames()).toIterable().containsExactlyElementsOf(jtis.subList(0, 2));
        assertThat(first.text("/moreAvailable")).isEqualTo("true");
        assertThat(stream.poll(json("{'maxEvents': 0, 'ack': ['%s', 'unknown']}", jtis.get(0)))
                        .json())
                .isEqualTo(json("{'sets': {}, 'moreAvailable': true}"));
        Hub.Result rest = stream.poll(
                json("{'returnImmediately': true, 'setErrs': {'%s': {'err': 'invalid_key'}}}", jtis.get(1)));

        assertThat(txns(claimsIn(rest))).containsExactly("3");
        assertThat(rest.text("/moreAvailable")).isEqualTo("false");
        assertThat(hub.get("deliveries/" + jtis.get(0)).text("/state")).isEqualTo("delivered");
        assertThat(hub.get("deliveries/" + jtis.get(1)).text("/detail")).contains("invalid_key");
        assertThat(txns(claimsIn(stream.poll(Json.object()))))
                .as("a long poll also redelivers")
                .containsExactly("3");
    }

    @Test
    void pausedStreamHoldsItsEventsInOrderAndDisabledStreamDropsThem() {
        ReceivedStream stream = receiver.pushStream();
        stream.post("status", json("{'status': 'paused'}")).expect(200);
        revoke("held, then dropped", ALICE);
        stream.post("status", json("{'status': 'disabled'}")).expect(200);
        revoke("dropped", ALICE);
        stream.post("status", json("{'status': 'paused'}")).expect(200);
        List<String> held = IntStream.range(0, 12).mapToObj(i -> "held-" + i).toList();
        held.forEach(txn -> revoke(txn, email(txn + "@example.com")));
        await().until(() -> report(receiver).path("pending").asInt() == held.size());
        assertThat(stream.sets()).isEmpty();

        stream.post("status", json("{'status': 'enabled'}")).expect(200);

        assertThat(txns(stream.awaitClaims(held.size()))).isEqualTo(held);
        assertThat(report(receiver).path("dropped").asInt()).isEqualTo(2);
    }

    @Test
    void operatorsStatusIsAnnouncedAndTheReceiverCannotUndoIt() {
        ReceivedStream stream = receiver.pushStream();

        operate("PUT", stream, "/status", json("{'status': 'paused', 'reason': 'Audit'}"))
                .expect(200);
        stream.awaitClaims(1);
        revoke("held", ALICE);
        stream.post("status", json("{'status': 'enabled'}")).expect(403);
        receiver.call("POST", "streams", null).expect(403);
        receiver.call("DELETE", "streams?stream_id=" + stream.id(), null).expect(403);
        operate("PUT", stream, "/status", json("{'status': 'enabled'}")).expect(200);
        stream.awaitClaims(3);
        operate("PUT", stream, "/status", json("{'status': 'disabled'}")).expect(200);

        assertThat(stream.awaitClaims(4))
                .extracting(claims -> claims.get("events")
                        .path(EventType.STREAM_UPDATED.uri())
                        .toString())
                .containsExactly(
                        "{\"status\":\"paused\",\"reason\":\"Audit\"}",
                        "{\"status\":\"enabled\"}",
                        "",
                        "{\"status\":\"disabled\"}");
    }

    @Test
    void receiverGetsOnlyItsTypesSourcesAndDomains() {
        ReceivedStream stream = register(
                        json("{'events': ['session-revoked'], 'allowed_email_domains': 'example.com'}"))
                .pollStream();
        String otherSource = sourceName();
        hub.putSource(otherSource, idp.manualSource()).expect(201);

        // If this withheld Alice's event, the receiver would learn her other address.
        stream.post("subjects/remove", Json.object().set("subject", email("a@other.example")))
                .expect(204);

        hub.push(otherSource, idp.sign(idp.claims(REVOKED, ALICE, Json.object())))
                .expect(202);
        send("type", "account-disabled", ALICE, Json.object());
        revoke("domain", email("a@other.example"));
        revoke("no address", idp.user("42"));
        send(
                "allowed",
                "sessions-revoked",
                json("{'format': 'aliases', 'identifiers': [%s, %s]}", email("a@other.example"), ALICE),
                Json.object());

        assertThat(Json.texts(stream.configuration().path("events_supported"))).containsExactly(REVOKED);
        assertThat(awaitPolled(stream, 1))
                .singleElement()
                .extracting(claims -> claims.get("sub_id"))
                .isEqualTo(ALICE);
    }

    @Test
    void narrowedSettingsApplyToSetsThatAlreadyWait() {
        ReceivedStream stream = receiver.pollStream();
        revoke("t", ALICE);
        String jti = awaitPolled(stream, 1).get(0).path("jti").asText();

        hub.api("PUT", "receivers/" + receiver.name(), json("{'audience': 'a', 'sources': 'another'}"))
                .expect(200);

        assertThat(claimsIn(stream.poll(json("{'returnImmediately': true}")))).isEmpty();
        assertThat(hub.get("deliveries/" + jti).text("/state")).isEqualTo("skipped");
    }

    @Test
    void observedEventsAndOmittedDataNeverGoOut() {
        ReceivedStream stream = receiver.pollStream();
        put(idp.manualSource().put("observe_only", true));
        revoke("observed", ALICE);
        put(idp.manualSource().put("omit_data", "ssn"));

        send("sent", REVOKED, ALICE, json("{'ssn': '078-05-1120'}"));

        assertThat(awaitPolled(stream, 1))
                .singleElement()
                .asString()
                .contains("sent")
                .doesNotContain("ssn");
    }

    @Test
    void eventThatComesBackIsNotSentAgain() {
        String back = sourceName();
        TestReceiver self = register(json("{'sources': ['%s', '%s']}", source, back));
        hub.putSource(
                        back,
                        json("{'issuer': '%s', 'auth': {'type': 'bearer', 'token': '%s'}}", hub.url(), self.token()))
                .expect(201);
        hub.awaitState(back, "active");

        send("t", "sessions-revoked", opaque("42"), json("{'reason_admin': 'Left'}"));
        await().until(() ->
                hub.items("events?type=session-revoked&source=" + back).size() == 1);
        revoke("later", ALICE);

        await().until(() ->
                hub.items("events?type=session-revoked&source=" + back).size() == 2);
        assertThat(hub.items("deliveries?action=" + report(self).path("action").asText()))
                .extracting(delivery -> delivery.path("source").asText())
                .doesNotContain(back);
    }

    /** Inserts a copy of the event whose txn is "first", as a released replica or a recovery would. */
    private void insertCopy(String id, String txn) {
        execute("""
            insert into event (id, number, source, type, received_at, terms, body)
            select '%2$s', nextval('event_number'), source, type, received_at, terms,
                   replace(replace(body, '%1$s', '%2$s'), '"first"', '"%3$s"')
            from event where id = '%1$s'
            """.formatted(id, UUID.randomUUID(), txn));
    }

    @Test
    void eventThatIsStoredElsewhereReachesTheStreamUnlessItIsWithdrawn() {
        ReceivedStream stream = receiver.pollStream();
        revoke("first", ALICE);
        String id = events("").get(0).path("id").asText();

        insertCopy(id, "second");
        assertThat(txns(awaitPolled(stream, 2))).containsExactly("first", "second");

        sourceOperation("POST", "withdraw", json("{'since': '2020-01-01T00:00:00Z'}"))
                .expect(200);
        insertCopy(id, "withdrawn");
        revoke("later", ALICE);
        assertThat(txns(awaitPolled(stream, 3))).containsExactly("first", "second", "later");
    }

    @Test
    void testEventGoesToOneStreamAndChangesNothingAtTheHub() {
        ReceivedStream stream = receiver.pushStream();
        ReceivedStream other = receiver.pollStream();
        String user = unique("user") + "@example.com";

        String jti = operate("POST", stream, "/test-event", json("{'type': 'account-disabled', 'subject': '%s'}", user))
                .expect(202)
                .text("/delivery_id");
        revoke("later", ALICE);

        assertThat(stream.awaitClaims(2))
                .anyMatch(claims -> claims.path("jti").asText().equals(jti));
        assertThat(txns(awaitPolled(other, 1))).containsExactly("later");
        assertThat(hub.allows(json("{'iss': '%s', 'email': '%s', 'email_verified': true}", idp.issuer(), user)))
                .isTrue();
        CookieClient console = CookieClient.signedIn(hub);
        for (String page : List.of(
                "actions",
                "deliveries/" + jti,
                "events/" + hub.get("deliveries/" + jti).text("/event_id"))) {
            assertThat(console.get("/console/" + page).asString()).contains(stream.id());
        }
    }

    @Test
    void failedSetsBeyondTheBacklogLimitAreDropped() {
        TestReceiver refusing = register(json("{'max_backlog': 1}"));
        refusing.pushStream().answer(request -> Reply.json(400, json("{'err': 'invalid_request'}")));

        revoke("first", ALICE);
        await().until(() -> report(refusing).path("failed").asInt() == 1);
        revoke("second", ALICE);

        await().until(() -> report(refusing).path("dropped").asInt() == 1);
        assertThat(report(refusing).path("failed").asInt()).isEqualTo(1);
    }

    @Test
    void setThatWaitsTooLongIsDropped() {
        TestReceiver impatient = register(json("{'max_age': '1s'}"));
        impatient.pollStream();

        revoke("t", ALICE);

        assertThat(hub.awaitDeliveries(
                                "action=" + report(impatient).path("action").asText(), "dropped", 1)
                        .get(0)
                        .path("detail")
                        .asText())
                .contains("max_age");
    }
}
