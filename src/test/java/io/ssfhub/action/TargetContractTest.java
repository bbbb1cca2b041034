package io.ssfhub.action;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.unique;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.action.connector.TargetType;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.MockTarget;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Behavior common to all target types. After a type is added, this class compiles only once it has settings here. */
@QuarkusTest
class TargetContractTest extends ActionTest {
    private final String topic = unique("routed");

    private ObjectNode settings(TargetType type) {
        String url = target.url();
        ObjectNode settings = switch (type) {
            case WEBHOOK -> target.webhook();
            case BACKCHANNEL_LOGOUT -> json("{'url': '%s/logout', 'audience': 'app'}", url);
            case GLOBAL_TOKEN_REVOCATION, OKTA -> json("{'url': '%s/'}", url);
            case KEYCLOAK -> json("{'issuer': '%s/realms/staff'}", url);
            case ENTRA -> json("{'tenant': 'tenant', 'url': '%s'}", url);
            case SSF -> json("{'url': '%s/push', 'audience': 'next'}", url);
            case KAFKA -> json("{'topic': '%s'}", topic);
        };
        if (type.fields().contains("auth")) {
            settings.set("auth", target.clientCredentials());
        }
        if (type.fields().contains("subject_issuers")) {
            settings.put("subject_issuers", idp.issuer());
        }
        return settings.put("type", Json.label(type));
    }

    @ParameterizedTest
    @EnumSource
    void deliversOnceAndLinksDeliveryAndEvent(TargetType type) {
        act(settings(type));
        String token = idp.sign(idp.revocation());
        hub.push(source, token).expect(202);
        hub.push(source, token).expect(202);
        String event = events("").get(0).path("id").asText();

        JsonNode delivery = awaitDelivery(event, "delivered");

        assertThat(delivery.path("attempts").asInt()).isOne();
        assertThat(hub.get("events/" + event).json().get("deliveries")).containsExactly(delivery);
        assertThat(type == TargetType.KAFKA ? hub.records(topic, event, 1) : target.requests())
                .hasSize(1);
    }

    @ParameterizedTest
    @EnumSource
    void dryRunDescribesTheDeliveryAndSendsNoRequest(TargetType type) {
        act(settings(type).put("dry_run", true));

        JsonNode delivery = awaitDelivery(revoke(idp.user("alice")), "dry_run");

        assertThat(delivery.path("detail").asText()).startsWith("would ");
        assertThat(target.requests()).isEmpty();
        assertThat(target.tokenRequests()).isEmpty();
        assertThat(status().path("state").asText()).isEqualTo("dry_run");
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "KAFKA")
    void triesAgainAfterATemporaryFailure(TargetType type) {
        target.answerOnce(Reply.empty(503));
        target.answerOnce(Reply.empty(429));
        act(settings(type));

        JsonNode delivery = awaitDelivery(revoke(idp.user("alice")), "delivered");

        assertThat(delivery.get("history").findValuesAsText("status")).containsExactly("503", "429", "204");
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "KAFKA")
    void status400FailsTheDeliveryAndStoresTheResponseWithoutSecrets(TargetType type) {
        target.answer(request -> new Reply(
                400,
                Map.of(),
                "no thanks " + request.header("Authorization") + " "
                        + (request.body().contains("{") ? "" : request.body())));
        JsonNode shown = act(settings(type));
        String event = revoke(idp.user("alice"));

        JsonNode failed = awaitDelivery(event, "failed");

        assertThat(failed.at("/history/0/answer").asText()).startsWith("no thanks");
        assertThat(List.of(failed, shown, status()) + dumpTable("action"))
                .doesNotContain(MockTarget.ACCESS_TOKEN, MockTarget.CLIENT_SECRET, MockTarget.WEBHOOK_SECRET, "eyJ");
        assertThat(status().path("failed").asInt()).isOne();

        target.answer(request -> Reply.empty(204));
        hub.api("POST", "deliveries/" + failed.path("id").asText() + "/retry", null)
                .expect(202);

        assertThat(awaitDelivery(event, "delivered").get("id")).isEqualTo(failed.get("id"));
        assertThat(target.requests()).hasSize(2);
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "KAFKA")
    void followsNoRedirect(TargetType type) {
        target.answer(request -> Reply.empty(307).with("Location", target.url() + "/elsewhere"));
        act(settings(type));

        assertThat(awaitDelivery(revoke(idp.user("alice")), "failed")
                        .path("detail")
                        .asText())
                .contains("no redirect");
        assertThat(target.requests()).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"KAFKA", "BACKCHANNEL_LOGOUT"})
    void changingAUrlRequiresTheSecretAgain(TargetType type) {
        JsonNode shown = act(settings(type));

        assertThat(type.fields().stream().filter(field -> field.matches("(.*_)?(url|uri|endpoint)|issuer")))
                .isNotEmpty()
                .allSatisfy(field -> assertThat(hub.api(
                                        "PUT",
                                        "actions/" + action,
                                        shown.<ObjectNode>deepCopy().put(field, target.url() + "/realms/elsewhere"))
                                .expect(400)
                                .text("/detail"))
                        .contains("enter the secret again", "because you changed " + field));
    }

    @ParameterizedTest
    @EnumSource
    void apiResponseCanBeSavedAgainUnchanged(TargetType type) {
        JsonNode shown = act(settings(type));

        assertThat(hub.api("PUT", "actions/" + action, shown).expect(200).json())
                .isEqualTo(shown);
        awaitDelivery(revoke(idp.user("alice")), "delivered");
    }
}
