package io.ssfhub.admin.check;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.CookieClient;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.TestIssuer;
import java.util.Map;
import org.junit.jupiter.api.Test;

@QuarkusTest
class ExplanationTest extends HubTest {
    private final TestIssuer issuer = new TestIssuer("main");

    private JsonNode explain(ObjectNode claims) {
        return hub.api("POST", "check/explain", Json.object().put("token", "Bearer " + issuer.sign(claims)))
                .expect(200)
                .json();
    }

    @Test
    void namesTheEventBehindADenialAndTheIdentifiersThatWereCompared() {
        String address = source + "@example.com";
        ObjectNode claims = issuer.claims(source).put("email", address).put("sid", "s-" + source);
        hub.api("POST", "subjects/block", json("{'subject': '%s', 'reason': 'HR ticket 42'}", address))
                .expect(202);

        JsonNode explanation = explain(claims);

        assertThat(explanation.get("decision").get("reasons"))
                .isEqualTo(hub.check(claims).get("reasons"));
        assertThat(explanation.at("/reasons").findValuesAsText("en")).contains("HR ticket 42");
        assertThat(explanation.get("identifiers"))
                .containsExactly(
                        json("{'part': 'user', 'value': '%s', 'claims': ['sub']}", source),
                        json("{'part': 'email', 'value': '%s', 'claims': ['email']}", address),
                        json("{'part': 'session', 'value': 's-%s', 'claims': ['sid']}", source));
        assertThat(explanation.at("/verification/ok").asBoolean()).isTrue();
    }

    @Test
    void saysWhyForwardAuthWouldRejectTheToken() {
        assertThat(explain(issuer.claims(source).put("aud", "account"))
                        .at("/verification/detail")
                        .asText())
                .contains("is 'account'", "'api' or 'payments'");
        assertThat(explain(issuer.claims(source).put("iss", "https://other.test"))
                        .at("/verification/detail")
                        .asText())
                .contains("'https://other.test'");
        assertThat(explain(issuer.claims(source).put("exp", 1))
                        .at("/verification/detail")
                        .asText())
                .contains("expired");
    }

    @Test
    void explainsACaveat() {
        JsonNode explanation = hub.as(source, "viewer")
                .api("POST", "check/explain", json("{'claims': {'sid': '%s'}}", source))
                .expect(200)
                .json();

        assertThat(explanation.at("/caveats/0/explanation").asText()).contains("names no user");
        assertThat(explanation.get("verification").isNull()).isTrue();
    }

    @Test
    void theHubLearnsNothingFromTheTokenAndNeverRepeatsIt() {
        String token = issuer.sign(issuer.claims(source).put("sid", source));
        String signature = token.substring(token.lastIndexOf('.'));

        String page = CookieClient.signedIn(hub)
                .submit("/console/check", Map.of("token", token))
                .asString();

        assertThat(page).contains("Allowed", source).doesNotContain(signature);
        assertThat(hub.items("subjects/search?prefix=" + source)).isEmpty();
        assertThat(hub.api("POST", "check/explain", Json.object().put("token", "x" + signature))
                        .expect(400)
                        .text("/detail"))
                .doesNotContain(signature);
    }
}
