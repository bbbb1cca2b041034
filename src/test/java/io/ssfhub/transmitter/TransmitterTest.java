package io.ssfhub.transmitter;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.json;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.TestReceiver;
import io.ssfhub.support.TestReceiver.ReceivedStream;
import io.ssfhub.support.Tokens;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** Base class that gives each test its own source, and a receiver that gets only this source's events. */
abstract class TransmitterTest extends HubTest {
    protected TestReceiver receiver;

    @BeforeEach
    void register() {
        put(idp.manualSource());
        receiver = register(Json.object());
    }

    protected TestReceiver register(ObjectNode settings) {
        return closeAfterTest(TestReceiver.register(
                List.of(hub), Json.object().put("sources", source).setAll(settings)));
    }

    /** Pushes an event to the hub. Its {@code txn} identifies it at the receivers. */
    protected void send(String txn, String type, JsonNode subject, ObjectNode data) {
        push(idp.claims(EventType.resolve(type), subject, data).put("txn", txn)).expect(202);
    }

    protected void revoke(String txn, JsonNode subject) {
        send(txn, REVOKED, subject, Json.object());
    }

    protected static List<String> txns(List<ObjectNode> claims) {
        return claims.stream().map(each -> each.path("txn").asText()).toList();
    }

    protected static List<ObjectNode> claimsIn(Hub.Result poll) {
        return poll.expect(200)
                .json()
                .path("sets")
                .valueStream()
                .map(set -> Tokens.part(set.asText(), 1))
                .toList();
    }

    /** Waits until a poll has at least this many SETs, and returns them without acknowledging them. */
    protected static List<ObjectNode> awaitPolled(ReceivedStream stream, int count) {
        return await().until(
                        () -> claimsIn(stream.poll(json("{'returnImmediately': true}"))), all -> all.size() >= count);
    }

    protected JsonNode report(TestReceiver owner) {
        return hub.get("receivers/" + owner.name()).expect(200).json().at("/status/streams/0");
    }

    protected Hub.Result operate(String method, ReceivedStream stream, String path, Object body) {
        return hub.api(method, "receivers/" + receiver.name() + "/streams/" + stream.id() + path, body);
    }
}
