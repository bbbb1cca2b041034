package io.ssfhub.ingest.push;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.keys.Jwts;
import io.ssfhub.platform.keys.WebhookKey;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.TestIssuer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@QuarkusTest
class PushCredentialsTest extends HubTest {
    private static final String EMPTY_HOOK = "{\"data\": {\"events\": []}}";

    private final TestIssuer server = new TestIssuer("push");

    @Test
    void acceptsEachRenewedAccessTokenOfTheClient() {
        put(withOAuth(idp.manualSource(), server));

        for (String claim : List.of("client_id", "azp", "cid", "appid")) {
            pushWith("Bearer " + server.sign(server.claims("any").put(claim, "sender")))
                    .expect(202);
        }

        assertThat(events("")).hasSize(4);
    }

    @Test
    void rejectsAnAccessTokenOfAnotherIssuerAudienceOrClient() {
        put(withOAuth(idp.manualSource(), server));
        String forged = Jwts.sign(claims(), FakeTransmitter.OTHER_KEY, header -> header.header("typ", "at+jwt"))
                .value();
        Map<String, String> causesByToken = Map.of(
                server.sign(claims().put("iss", new TestIssuer("main").issuer())),
                "issuer",
                server.sign(claims().put("aud", "other")),
                "audience",
                server.sign(claims().put("client_id", "other").put("azp", "sender")),
                "the client 'other'",
                server.sign(claims().without("client_id")),
                "names no client",
                server.sign(claims().put("exp", now() - 600)),
                "expired",
                forged,
                "not signed",
                "opaque-value",
                "not a signed JWT");

        causesByToken.forEach((token, cause) -> {
            Hub.Result result = pushWith("Bearer " + token).expect(401);
            assertThat(result.text("/description")).contains(cause).doesNotContain(token);
            assertThat(result.response().header("WWW-Authenticate")).contains("invalid_token");
        });
        push(idp.revocation()).expect(401);

        assertThat(events("")).isEmpty();
    }

    @Test
    void defersAPushWhileTheAuthorizationServersKeysCannotBeRead() {
        TestIssuer unreachable = new TestIssuer("unreachable");
        put(withOAuth(idp.manualSource(), unreachable));

        pushWith("Bearer " + unreachable.sign(unreachable.claims("any").put("client_id", "sender")))
                .expect(503);
    }

    @Test
    void aManagedStreamWithAccessTokensGetsNoFixedCredential() {
        put(withOAuth(idp.managedSource("push"), server));
        hub.awaitState(source, "verifying");

        assertThat(idp.stream().configuration().get("delivery").has("authorization_header"))
                .isFalse();
        pushWith("Bearer " + server.sign(claims())).expect(202);
    }

    @ParameterizedTest
    @ValueSource(strings = {"issuer", "audience", "client_id"})
    void theIssuerTheAudienceAndTheClientAreRequired(String field) {
        ObjectNode settings = withOAuth(idp.manualSource(), server);
        settings.withObjectProperty("push_oauth").remove(field);

        assertThat(hub.putSource(source, settings).expect(400).text("/detail"))
                .contains("push_oauth." + field, "is missing");
    }

    @Test
    void aGeneratedCredentialIsShownOnceAndLastsUntilAnotherIsGenerated() {
        ObjectNode settings = json("{'template': 'okta-event-hooks', 'generate': 'push_authorization'}");
        Hub.Result created = hub.putSource(source, settings).expect(201);
        String first = created.text("/credential");
        assertThat(created.response().header("Cache-Control")).contains("no-store");

        ObjectNode read = (ObjectNode) hub.get("sources/" + source).json();
        String secret = first.substring("Bearer ".length());
        assertThat(read + hub.putSource(source, read).expect(200).json().toString() + dumpTable("audit"))
                .doesNotContain(secret);
        assertThat(postHook(Map.of("Authorization", first))).isEqualTo(200);

        String second = hub.putSource(source, read.put("generate", "push_authorization"))
                .text("/credential");
        assertThat(postHook(Map.of("Authorization", first))).isEqualTo(401);
        assertThat(postHook(Map.of("Authorization", second))).isEqualTo(200);
        hub.putSource(source, settings.put("push_authorization", "mine")).expect(400);
    }

    @Test
    void aGeneratedSignatureSecretVerifiesStandardWebhooks() {
        String secret = hub.putSource(source, json("""
                        {'template': 'okta-event-hooks', 'signature': {'type': 'standard_webhooks'},
                         'generate': 'signature.secret'}""")).expect(201).text("/credential");

        String time = String.valueOf(now());
        Secret signature = WebhookKey.parse(new Secret(secret)).sign("1", time, EMPTY_HOOK.getBytes(UTF_8));
        assertThat(postHook(
                        Map.of("webhook-id", "1", "webhook-timestamp", time, "webhook-signature", signature.value())))
                .isEqualTo(200);
    }

    private int postHook(Map<String, String> headers) {
        return hub.post(source, EMPTY_HOOK, headers).status();
    }

    private ObjectNode claims() {
        return server.claims("any").put("client_id", "sender");
    }

    private static ObjectNode withOAuth(ObjectNode settings, TestIssuer issuer) {
        return settings.set(
                "push_oauth", json("{'issuer': '%s', 'audience': 'api', 'client_id': 'sender'}", issuer.issuer()));
    }

    private Hub.Result pushWith(String authorization) {
        return hub.push(
                source, idp.sign(idp.revocation()), Map.of("Content-Type", Hub.SET, "Authorization", authorization));
    }
}
