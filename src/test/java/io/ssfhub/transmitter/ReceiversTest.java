package io.ssfhub.transmitter;

import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.support.Hub;
import io.ssfhub.support.TestIssuer;
import io.ssfhub.support.TestReceiver;
import io.ssfhub.support.TestReceiver.ReceivedStream;
import io.ssfhub.support.Tokens;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@QuarkusTest
class ReceiversTest extends TransmitterTest {
    private final TestIssuer issuer = new TestIssuer("partners");

    private TestReceiver withToken(String token) {
        return new TestReceiver(List.of(hub), receiver.name(), token);
    }

    private TestReceiver client(String scope, ObjectNode claims) {
        return withToken(issuer.sign(issuer.claims(receiver.name())
                .put("aud", hub.url())
                .put("azp", receiver.name())
                .put("scope", scope)
                .setAll(claims)));
    }

    private ObjectNode oauthSettings() {
        return json(
                "{'audience': 'a', 'oauth': {'issuer': '%s', 'client_id': '%s'}}", issuer.issuer(), receiver.name());
    }

    @Test
    void tokenIsShownOnceSurvivesAnUpdateAndCanBeReplaced() {
        String path = "receivers/" + receiver.name();
        JsonNode read = hub.get(path).expect(200).json();
        assertThat(read.path("audience").asText()).isEqualTo(receiver.name());
        assertThat(read.has("token")).isFalse();
        assertThat(hub.api("PUT", path, read).expect(200).json()).isEqualTo(read);
        receiver.call("GET", "streams", null).expect(200);

        TestReceiver renewed =
                withToken(hub.api("POST", path + "/token", null).expect(200).text("/token"));

        renewed.call("GET", "streams", null).expect(200);
        assertThat(receiver.call("GET", "streams", null).expect(401).response().header("WWW-Authenticate"))
                .contains("error=\"invalid_token\"");
        assertThat(hub.items("audit?limit=3"))
                .extracting(entry -> entry.path("change").asText())
                .startsWith("replace receiver token", "put receiver");
    }

    @Test
    void accessTokenNeedsTheIssuerClientAudienceAndScope() {
        assertThat(hub.api("PUT", "receivers/" + receiver.name(), oauthSettings())
                        .expect(200)
                        .json()
                        .has("token"))
                .isFalse();

        receiver.call("GET", "streams", null).expect(401);
        ReceivedStream stream = client("openid ssf.manage", Json.object()).pollStream();
        TestReceiver reader = client("ssf.read", Json.object());
        assertThat(reader.call("GET", "streams", null).expect(200).json()).containsExactly(stream.configuration());
        reader.call("POST", "poll/" + stream.id(), json("{'returnImmediately': true}"))
                .expect(200);
        assertThat(reader.call("POST", "streams", null).expect(403).response().header("WWW-Authenticate"))
                .contains("error=\"insufficient_scope\"", "scope=\"ssf.manage\"");
        client("openid", Json.object()).call("GET", "streams", null).expect(403);
        for (String wrong : List.of(
                "{'azp': 'another'}", "{'aud': 'api'}", "{'exp': 1700000000}", "{'iss': 'https://other.example'}")) {
            client("ssf.manage", json(wrong)).call("GET", "streams", null).expect(401);
        }
        assertThat(Json.texts(Json.parse(hub.anonymous()
                                .get("/.well-known/oauth-protected-resource")
                                .asByteArray())
                        .path("authorization_servers")))
                .contains(issuer.issuer());
        assertThat(hub.api("PUT", "receivers/second", oauthSettings())
                        .expect(400)
                        .text("/field"))
                .isEqualTo("oauth.client_id");

        hub.api("POST", "subjects/block", Json.object().set("subject", issuer.user(receiver.name())))
                .expect(202);
        assertThat(reader.call("GET", "streams", null).expect(401).text("/detail"))
                .contains("denied");
    }

    @Test
    void deletingAReceiverEndsItsTokenAndStreams() {
        ReceivedStream stream = receiver.pollStream();
        revoke("t", email("a@example.com"));
        String jti = awaitPolled(stream, 1).get(0).path("jti").asText();

        hub.api("DELETE", "receivers/" + receiver.name(), null).expect(204);

        stream.poll(Json.object()).expect(401);
        assertThat(hub.get("deliveries/" + jti).text("/state")).isEqualTo("dropped");
        hub.api("POST", "deliveries/" + jti + "/retry", null).expect(409);
        String token = hub.api("PUT", "receivers/" + receiver.name(), json("{'audience': 'a'}"))
                .expect(201)
                .text("/token");
        assertThat(withToken(token).call("GET", "streams", null).expect(200).json())
                .isEmpty();
    }

    @Test
    void receiverThatNoFileDeclaresAnyMoreIsDeletedAfterAnHour() {
        execute("insert into receiver values ('gone', null, now(), null, now()"
                + " - interval '2 hours'), ('new', null, now(), 'digest', now())");

        await().until(() -> !dumpTable("receiver").contains("(gone,"));

        assertThat(dumpTable("receiver")).contains("(new,");
        String token = hub.api("PUT", "receivers/new", json("{'audience': 'a'}"))
                .expect(201)
                .text("/token");
        closeAfterTest(new TestReceiver(List.of(hub), "new", token))
                .call("GET", "streams", null)
                .expect(200);
    }

    @Test
    void erasureRemovesThePersonsSetsAndStreamSubjects() {
        ReceivedStream stream = receiver.pollStream();
        ObjectNode user = email(unique("erased") + "@example.com");
        stream.post("subjects/add", Json.object().set("subject", user)).expect(200);
        revoke("t", user);
        awaitPolled(stream, 1);

        Hub.Result erased = hub.api("POST", "subjects/erase", Json.object().set("subject", user))
                .expect(200);

        assertThat(erased.text("/receiver_subjects")).isEqualTo("1");
        assertThat(report(receiver).path("dropped").asInt()).isEqualTo(1);
        assertThat(String.valueOf(dumpTable("receiver_subject"))).doesNotContain(stream.id());
        assertThat(claimsIn(stream.poll(json("{'returnImmediately': true}")))).isEmpty();
    }

    @Test
    void waitingSetsFollowAKeyRotationButNeedRs256() {
        ReceivedStream stream = receiver.pollStream();
        revoke("t", email("a@example.com"));
        String jti = awaitPolled(stream, 1).get(0).path("jti").asText();
        String kid;
        try {
            hub.api(
                            "POST",
                            "keys",
                            json("{'active_in': '0s'}")
                                    .put(
                                            "private_key",
                                            Jwks.write(Jwks.generateEc()).value()))
                    .expect(201);
            assertThat(stream.poll(json("{'returnImmediately': true}"))
                            .expect(503)
                            .text("/detail"))
                    .contains("RS256");
            assertThat(hub.get("receivers/" + receiver.name()).text("/status/warnings/0"))
                    .contains("RS256");
        } finally {
            kid = hub.api("POST", "keys", json("{'active_in': '0s'}"))
                    .expect(201)
                    .text("/kid");
        }

        String set = stream.poll(json("{'returnImmediately': true}")).text("/sets/" + jti);

        assertThat(Tokens.part(set, 0).path("kid").asText()).isEqualTo(kid);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {}                                                | audience
        {'audience': 'a', 'events': 'user-risk-change'}   | events
        {'audience': 'a', 'events': []}                   | events
        {'audience': 'a', 'allowed_email_domains': 'a b'} | allowed_email_domains
        {'audience': 'a', 'max_streams': 0}               | max_streams
        {'audience': 'a', 'token': 'chosen-by-the-operator'} | token
        """)
    void invalidSettingsNameTheField(String settings, String field) {
        assertThat(hub.api("PUT", "receivers/invalid", json(settings))
                        .expect(400)
                        .text("/field"))
                .isEqualTo(field);
    }
}
