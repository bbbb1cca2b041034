package io.ssfhub.admin.issuers;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.CookieClient;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.TestIssuer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@QuarkusTest
class IssuersAndPoliciesTest extends HubTest {
    private TestIssuer issuer;

    @BeforeEach
    void nameIssuer() {
        issuer = new TestIssuer(source);
        closeAfterTest(() -> hub.api("DELETE", "policies/" + source, null));
        closeAfterTest(() -> hub.api("DELETE", "token-issuers/" + source, null));
    }

    private Hub.Result putIssuer(String audience) {
        return hub.api(
                "PUT",
                "token-issuers/" + source,
                json("{'issuer': '%s', 'audience': '%s'}", issuer.issuer(), audience));
    }

    @Test
    void aChangeOfAnIssuerAppliesAtOnceEvenToACachedToken() {
        String token = issuer.sign(issuer.claims("alice"));
        hub.forwardAuth("default", token).expect(401);

        assertThat(putIssuer("api").expect(201).text("/origin")).isEqualTo("api");
        hub.forwardAuth("default", token).expect(200);
        assertThat(hub.get("token-issuers/" + source + "/test").text("/ok")).isEqualTo("true");

        putIssuer("other").expect(200);
        hub.forwardAuth("default", token).expect(401);
        putIssuer("api").expect(200);
        hub.forwardAuth("default", token).expect(200);

        hub.api("DELETE", "token-issuers/" + source, null).expect(204);
        hub.forwardAuth("default", token).expect(401);
    }

    @Test
    void anIssuerThatSharesIdsMakesEarlierRevocationsMatchItsTokens() {
        put(idp.manualSource());
        pushEvent(EventType.SESSION_REVOKED, idp.user(source), now());
        putIssuer("api");
        String token = issuer.sign(issuer.claims(source));
        hub.forwardAuth("default", token).expect(200);

        ObjectNode read = (ObjectNode) hub.get("token-issuers/" + source).json();
        hub.api("PUT", "token-issuers/" + source, read.put("shares_ids_with", idp.issuer()))
                .expect(200);

        hub.forwardAuth("default", token).expect(401);
    }

    @Test
    void aPolicyAppliesAtOnceAndKeepsItsIssuerFromDeletion() {
        putIssuer("api");
        put(idp.manualSource());
        pushEvent(EventType.RISK_LEVEL_CHANGE, issuer.user("alice"), now(), json("{'current_level': 'HIGH'}"));
        String token = issuer.sign(issuer.claims("alice"));
        hub.forwardAuth(source, token).expect(404);

        hub.api("PUT", "policies/" + source, json("{'max_risk': 'low', 'token_issuers': '%s'}", source))
                .expect(201);
        hub.forwardAuth(source, token).expect(403);
        assertThat(hub.api("DELETE", "token-issuers/" + source, null)
                        .expect(409)
                        .text("/detail"))
                .contains("the policy " + source);
        assertThat(hub.items("policies"))
                .extracting(policy -> policy.get("name").asText())
                .contains(source, "default");

        hub.api("PUT", "policies/" + source, json("{}")).expect(200);
        hub.forwardAuth(source, token).expect(200);
        assertThat(hub.items("audit?limit=2"))
                .extracting(entry -> entry.get("change").asText())
                .containsOnly("put policy");
    }

    @Test
    void conflictingSettingsAreRejectedWithTheirCause() {
        assertThat(hub.api(
                                "PUT",
                                "token-issuers/" + source,
                                json("{'issuer': '%s/', 'audience': 'a'}", new TestIssuer("main").issuer()))
                        .expect(400)
                        .text("/detail"))
                .contains("another entry, main");
        assertThat(hub.api("PUT", "policies/" + source, json("{'audience': 'nobody'}"))
                        .expect(400)
                        .text("/field"))
                .isEqualTo("audience");
        hub.api("PUT", "policies/strict", json("{}")).expect(409);
        hub.api("DELETE", "token-issuers/main", null).expect(409);
        assertThat(hub.get("token-issuers/unreachable/test").text("/ok")).isEqualTo("false");
    }

    @Test
    void anIssuersSecretIsEncryptedAndMasked() {
        hub.api(
                        "PUT",
                        "token-issuers/" + source,
                        json(
                                "{'issuer': '%s', 'audience': 'a', 'proxy': 'http://me:hunter2@127.0.0.1:1'}",
                                issuer.issuer()))
                .expect(201);

        assertThat(hub.get("token-issuers").json() + dumpTable("token_issuer") + dumpTable("audit"))
                .contains(source)
                .doesNotContain("hunter2");
    }

    @Test
    void aStoredPolicyThatCannotBeReadAllowsNothing() {
        putIssuer("api");
        hub.api("PUT", "policies/" + source, json("{}")).expect(201);

        execute("update policy set sealed = sealed || 'AAAA' where name = '" + source + "'");

        await().until(() -> hub.forwardAuth(source, issuer.sign(issuer.claims("alice")))
                .text("/detail")
                .contains("cannot be read"));
        assertThat(hub.get("setup").json().get("warnings").findValuesAsText("kind"))
                .contains("policy");
        assertThat(CookieClient.signedIn(hub).get("/console").asString())
                .contains("href=\"/console/policies\">" + source + "<");
        hub.api("PUT", "policies/" + source, json("{}")).expect(201);
    }

    @Test
    void claimsAreNotJudgedWithoutTheMappingOfAnIssuerThatCannotBeRead() {
        putIssuer("api");
        ObjectNode question = Json.object().set("claims", issuer.claims("alice"));
        try {
            execute("update token_issuer set sealed = sealed || 'AAAA' where name = '" + source + "'");

            await().until(() -> hub.api("POST", "check", question).status() == 503);
            assertThat(hub.allows(new TestIssuer("main").claims(source))).isTrue();
            assertThat(hub.get("setup").json().get("warnings").findValuesAsText("name"))
                    .contains(source);
        } finally {
            putIssuer("api").expect(201);
        }
        hub.api("POST", "check", question).expect(200);
    }
}
