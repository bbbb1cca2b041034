package io.ssfhub.enforcement.check;

import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@QuarkusTest
class AuthzenTest extends HubTest {
    private static final String RESOURCE_AND_ACTION =
            "'resource': {'type': 'document', 'id': '1'}, 'action': {'name': 'read'}";

    @BeforeEach
    void revokeAlice() {
        put(idp.manualSource());
        pushEvent(EventType.SESSION_REVOKED, idp.user("alice"), now());
        hub.awaitDenied(json("{'iss': '%s', 'sub': 'alice'}", idp.issuer()));
    }

    @Test
    void aDenialIsA200WithItsReasons() {
        assertThat(ask("evaluation", "{%s, %s, 'unknown': 1}", subject("user", "alice"), RESOURCE_AND_ACTION)
                        .expect(200)
                        .json())
                .isEqualTo(json(
                        "{'decision': false, 'context': {'risk': 'none', 'reasons': [{'code': 'revoked',"
                                + " 'event_id': %s, 'source': '%s'}]}}",
                        events("").get(0).get("id"), source));
        assertThat(ask("evaluation", "{%s, %s}", subject("identity", "bob"), RESOURCE_AND_ACTION)
                        .text("/decision"))
                .isEqualTo("true");
        assertThat(ask("evaluations", "{%s, %s, 'evaluations': []}", subject("user", "alice"), RESOURCE_AND_ACTION)
                        .text("/decision"))
                .isEqualTo("false");
    }

    @Test
    void subjectTypeDecidesHowTheIdIsMatchedAndThePolicySetsMaxRisk() {
        pushEvent(
                EventType.RISK_LEVEL_CHANGE, complex("device", opaque("d1")), now(), json("{'current_level': 'high'}"));
        await().until(() -> ask(
                        "evaluation",
                        "{%s, %s, 'context': {'policy': 'strict', 'max_risk': 'high'}}",
                        subject("device", "d1"),
                        RESOURCE_AND_ACTION)
                .text("/context/reasons/0/code")
                .equals("risk_too_high"));
        assertThat(ask("evaluation", "{%s, %s}", subject("device", "d1"), RESOURCE_AND_ACTION)
                        .text("/decision"))
                .isEqualTo("true");
        assertThat(ask("evaluation", "{%s, %s}", subject("user", "d1"), RESOURCE_AND_ACTION)
                        .text("/context/risk"))
                .isEqualTo("none");
    }

    @ParameterizedTest
    @CsvSource({
        "execute_all,bob,true false false true",
        "deny_on_first_deny,bob,true false",
        "permit_on_first_permit,alice,false false false true"
    })
    void batchUsesRequestDefaultsAndHonorsEvaluationsSemantic(String semantic, String first, String decisions) {
        JsonNode answer = ask(
                        "evaluations",
                        "{%s, %s, 'options': {'evaluations_semantic': '%s'}, 'evaluations': [{%s}, {},"
                                + " {'action': {}}, {%s}]}",
                        subject("user", "alice"),
                        RESOURCE_AND_ACTION,
                        semantic,
                        subject("user", first),
                        subject("user", "carol"))
                .expect(200)
                .json();

        assertThat(answer.has("decision")).isFalse();
        assertThat(String.join(" ", answer.findValuesAsText("decision"))).isEqualTo(decisions);
        assertThat(answer.findValuesAsText("message"))
                .hasSize(answer.get("evaluations").size() / 4)
                .allMatch(message -> message.startsWith("action.name"));
    }

    @Test
    void invalidRequestGetsA400WithAPlainTextMessage() {
        Map.of(
                        "{" + RESOURCE_AND_ACTION + "}",
                        "subject.type",
                        "{" + subject("user", "a") + "}",
                        "resource.type",
                        "{" + subject("user", "eyJhbGciOiJub25lIn0.e30.x") + ", " + RESOURCE_AND_ACTION + "}",
                        "found a JWT",
                        "{" + subject("user", "a") + ", " + RESOURCE_AND_ACTION + ", 'context': {'policy': 'lax'}}",
                        "context.policy",
                        "{'evaluations': {}}",
                        "evaluations",
                        "{'options': {'evaluations_semantic': 'all'}}",
                        "execute_all",
                        "[",
                        "not valid JSON")
                .forEach((body, cause) -> {
                    var answer = ask("evaluations", body).expect(400).response();
                    assertThat(answer.contentType()).startsWith("text/plain");
                    assertThat(answer.asString()).contains(cause);
                });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'subject': null}               | subject.type
            {'subject': 'bob'}              | subject.type
            {'subject': {'id': 'bob'}}      | subject.type
            {'subject': {'type': 'user'}}   | subject.id
            {'resource': null}              | resource.type
            {'resource': {'id': '1'}}       | resource.type
            {'resource': {'type': 'file'}}  | resource.id
            {'action': null}                | action.name
            {'action': {'name': 7}}         | action.name
            {'context': {'ssf_policy': 7}}  | context.ssf_policy
            """)
    void aMissingOrMistypedFieldIsNamed(String change, String field) {
        JsonNode request = validRequest().setAll(json(change));

        assertThat(ask("evaluation", "%s", request).expect(400).response().asString())
                .startsWith(field);
    }

    @Test
    void aBatchIsInvalidIfAnItemLacksAnEntityThatHasNoDefault() {
        assertThat(ask("evaluations", "{%s, 'evaluations': [{%s}, {}]}", RESOURCE_AND_ACTION, subject("user", "bob"))
                        .expect(400)
                        .response()
                        .asString())
                .startsWith("evaluations[1].subject");
    }

    @ParameterizedTest
    @CsvSource({
        "Application/JSON; charset=utf-8,200,application/json",
        "application/x-www-form-urlencoded,200,application/json",
        "text/plain,400,text/plain"
    })
    void theBodyMustNotBeDeclaredAsAnotherFormat(String type, int status, String responseType) {
        for (String endpoint : List.of("evaluation", "evaluations")) {
            hub.anonymous()
                    .header("Authorization", "Bearer " + hub.adminToken())
                    .contentType(type)
                    .body(Json.write(validRequest()))
                    .post("/access/v1/" + endpoint)
                    .then()
                    .statusCode(status)
                    .contentType(responseType);
            assertThat(ask(endpoint, "").expect(400).response().asString()).contains("found nothing");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {}                                            | false
            {'policy': {'id': 'their-own'}}               | false
            {'policy': 'undated'}                         | true
            {'policy': 'their-own', 'ssf_policy': 'undated'} | true
            {'policy': 'undated', 'ssf_policy': 'default'}   | false
            """)
    void aSubjectWithoutTimesPassesOnlyByAPolicyAndIsOtherwiseToldWhy(String context, boolean allowed) {
        // A subject without an issuer matches every issuer's user, so its ID must not be one that other tests block.
        pushEvent(EventType.SESSION_REVOKED, idp.user(source), now());
        JsonNode answer = ask(
                        "evaluation",
                        "{'subject': {'type': 'identity', 'id': '%s'}, %s, 'context': %s}",
                        source,
                        RESOURCE_AND_ACTION,
                        context)
                .expect(200)
                .json();

        assertThat(answer.get("decision").booleanValue()).isEqualTo(allowed);
        assertThat(answer.at("/context/advice").asText().contains("Send iat")).isNotEqualTo(allowed);
    }

    @Test
    void metadataListsTheEndpointsAndRequestIdIsEchoedEvenOnA401() {
        JsonNode metadata = Json.parse(
                hub.anonymous().get("/.well-known/authzen-configuration").asByteArray());
        assertThat(metadata.path("policy_decision_point").asText()).isEqualTo(hub.url());
        for (String endpoint : List.of("access_evaluation_endpoint", "access_evaluations_endpoint")) {
            var rejection = hub.anonymous()
                    .header("X-Request-ID", "r-1")
                    .post(metadata.path(endpoint).asText());
            assertThat(rejection.statusCode()).isEqualTo(401);
            assertThat(rejection.header("X-Request-ID")).isEqualTo("r-1");
        }
    }

    private ObjectNode validRequest() {
        return json("{" + subject("user", "bob") + ", " + RESOURCE_AND_ACTION + "}");
    }

    private String subject(String type, String id) {
        return "'subject': {'type': '%s', 'id': '%s', 'properties': {'iss': '%s', 'iat': %d}}"
                .formatted(type, id, idp.issuer(), now() - 60);
    }

    private Hub.Result ask(String endpoint, String body, Object... values) {
        Hub.Result answer = new Hub.Result(hub.anonymous()
                .headers("Authorization", "Bearer " + hub.adminToken(), "X-Request-ID", source)
                .contentType("application/json")
                .body(body.formatted(values).replace('\'', '"'))
                .post("/access/v1/" + endpoint));
        assertThat(answer.response().header("X-Request-ID")).isEqualTo(source);
        return answer;
    }
}
