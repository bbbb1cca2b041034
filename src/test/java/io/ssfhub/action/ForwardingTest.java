package io.ssfhub.action;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.Hub;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@QuarkusTest
class ForwardingTest extends ActionTest {
    private ObjectNode forwarded(int index) {
        return verifiedClaims(target.requests().get(index).body(), "secevent+jwt");
    }

    @Test
    void forwardedSetKeepsTxnSubjectBodyAndTimestamp() {
        act(json("{'type': 'ssf', 'url': '%s/push', 'audience': 'next', 'authorization': 'Bearer b'}", target.url()));
        long issued = now() - 100;
        push(idp.claims(REVOKED, idp.user("alice"), json("{'custom': [1]}"))
                        .put("txn", "t-1")
                        .put("iat", issued))
                .expect(202);

        JsonNode delivery = awaitDelivery(events("").get(0).path("id").asText(), "delivered");

        assertThat(forwarded(0).<JsonNode>without("iat"))
                .isEqualTo(json(
                        "{'iss': '%s', 'aud': 'next', 'jti': '%s', 'txn': 't-1', 'sub_id': %s, 'events': {'%s':"
                                + " {'custom': [1], 'event_timestamp': %d}}}",
                        hub.url(), delivery.path("id").asText(), idp.user("alice"), REVOKED, issued));
        assertThat(target.requests().get(0).header("Content-Type")).isEqualTo(Hub.SET);
        assertThat(target.requests().get(0).header("Authorization")).isEqualTo("Bearer b");
    }

    @Test
    void forwardedSetThatLoopsBackIsNotForwardedAgain() {
        String back = sourceName();
        hub.putSource(back, json("{'issuer': '%s', 'audience': 'self'}", hub.url()))
                .expect(201);
        act(json(
                "{'type': 'ssf', 'url': '%s/ssf/push/%s', 'audience': 'self', 'sources': ['%s', '%2$s']}",
                hub.url(), back, source));

        awaitDelivery(revoke(idp.user("alice")), "delivered");

        hub.awaitDeliveries("state=skipped&action=" + action, "skipped", 1);
        assertThat(hub.items("events?source=" + back)).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        risk-level-change        | {'current_level': 'HIGH', 'principal': 'USER', 'risk_reason': 'Bait'} \
          | user-risk-change     | {'current_level': 'high', 'previous_level': 'none', 'reason_admin': {'en': 'Bait'}}
        risk-level-change \
          | {'current_level': 'LOW', 'previous_level': 'HIGH', 'principal': 'DEVICE', 'reason_user': 'Fine'} \
          | device-risk-change   | {'current_level': 'low', 'previous_level': 'high', 'reason_user': {'en': 'Fine'}}
        device-compliance-change | {'current_status': 'not-compliant', 'reason_admin': {'de': 'Alt'}} \
          | device-compliance-change \
          | {'current_status': 'not-compliant', 'previous_status': 'compliant', 'reason_admin': {'en': 'Alt'}}
        session-revoked          | {'initiating_entity': 'Admin', 'reason_admin': {'en': 'Left'}, 'other': 1} \
          | session-revoked      | {'initiating_entity': 'admin', 'reason_admin': {'en': 'Left'}}
        identifier-changed       | {'new-value': 'b@example.com'} | identifier-changed | {'new-value': 'b@example.com'}
        """)
    void oktaProfileConvertsEventsToOktasFormat(String type, String body, String oktasType, String oktasBody) {
        act(json("{'type': 'ssf', 'profile': 'okta', 'url': '%s'}", target.url()));
        ObjectNode subject = complex("user", email(source + "@example.com"), "device", opaque("d-1"));

        awaitDelivery(
                send(EventType.resolveLeniently(type), subject, json(body).put("event_timestamp", 1_700_000_000_500L)),
                "delivered");

        assertThat(target.calls()).containsExactly("POST /security/api/v1/security-events");
        assertThat(forwarded(0).path("aud").asText()).isEqualTo(target.url());
        assertThat(forwarded(0).has("sub_id")).isFalse();
        assertThat(forwarded(0).get("events"))
                .isEqualTo(Json.object()
                        .set(
                                EventType.resolveLeniently(oktasType),
                                json(oktasBody)
                                        .put("event_timestamp", 1_700_000_000)
                                        .set("subject", subject.without("format"))));
    }

    @Test
    void oktaProfileRejectsUnsupportedTypesAndSkipsEventsWithoutAUser() {
        ObjectNode settings = json("{'type': 'ssf', 'profile': 'okta', 'url': '%s'}", target.url());
        hub.api("PUT", "actions/" + action, settings.deepCopy().put("events", "account-purged"))
                .expect(400);
        act(settings);

        JsonNode skipped = awaitDelivery(revoke(complex("tenant", opaque("t-1"))), "skipped");

        assertThat(skipped.path("detail").asText()).contains("names no user");
        assertThat(target.requests()).isEmpty();
    }

    @Test
    void oktaProfileSendsOnlyUserIdsOfTheOktaOrganisation() {
        act(json("{'type': 'ssf', 'profile': 'okta', 'url': '%s'}", target.url()));
        ObjectNode oktaUser = json("{'format': 'iss_sub', 'iss': '%s', 'sub': '00u1'}", target.url());

        awaitDelivery(revoke(opaque("vendor-42")), "skipped");
        awaitDelivery(revoke(idp.user("vendor-42")), "skipped");
        awaitDelivery(revoke(oktaUser), "delivered");

        assertThat(target.requests()).hasSize(1);
        assertThat(forwarded(0).findValue("user")).isEqualTo(oktaUser);
    }

    @Test
    void interopProfileAddsTheIssuerToAnOpaqueIdAndGivesAReason() {
        act(json("{'type': 'ssf', 'profile': 'caep-interop', 'url': '%s', 'audience': 'next'}", target.url()));

        awaitDelivery(send(EventType.SESSIONS_REVOKED.uri(), opaque("42"), Json.object()), "delivered");

        assertThat(forwarded(0).get("sub_id")).isEqualTo(idp.user("42"));
        assertThat(forwarded(0)
                        .get("events")
                        .get(REVOKED)
                        .at("/reason_admin/en")
                        .asText())
                .isEqualTo("Session revoked");
    }
}
