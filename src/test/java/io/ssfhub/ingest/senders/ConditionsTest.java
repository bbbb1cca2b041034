package io.ssfhub.ingest.senders;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.MockTarget;
import io.ssfhub.support.ProviderShape;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests effects and actions that depend on an event's data, and the warnings for events that say too little. */
@QuarkusTest
class ConditionsTest extends HubTest {
    private static final String NOTICE = "urn:ietf:params:scim:event:prov:patch:notice";

    @Test
    void onlyAPasswordChangeRevokesAndFiresTheAction() {
        put(idp.manualSource().set("effects", json("""
                {'credential-change':
                  {'when': {'credential_type': 'password'}, 'effect': 'revoke', 'otherwise': 'none'}}""")));
        MockTarget target = closeAfterTest(new MockTarget());
        closeAfterTest(() -> hub.api("DELETE", "actions/" + source, null));
        hub.api(
                        "PUT",
                        "actions/" + source,
                        target.webhook()
                                .put("sources", source)
                                .put("events", "credential-change")
                                .set("when", json("{'credential_type': 'password'}")))
                .expect(201);

        pushEvent(EventType.CREDENTIAL_CHANGE, idp.user("alice"), now(), json("{'credential_type': 'app'}"));
        assertThat(hub.allows(token("alice"))).isTrue();
        pushEvent(EventType.CREDENTIAL_CHANGE, idp.user("alice"), now(), json("{'credential_type': 'password'}"));
        assertThat(hub.allows(token("alice"))).isFalse();

        assertThat(hub.awaitDeliveries("action=" + source, "delivered", 1)
                        .get(0)
                        .path("event_id"))
                .isEqualTo(events("").get(0).path("id"));
        assertThat(hub.status(source).path("warnings")).isEmpty();
    }

    @Test
    void aMisspelledFieldIsReportedButAnOmittedOneIsNot() {
        put(idp.manualSource().put("omit_data", "reason").set("effects", json("""
                {'urn:left': {'when': {'reason': 'fraud'}, 'effect': 'block', 'otherwise': 'none'},
                 'urn:updated': {'when': {'staus': 'suspended'}, 'effect': 'block', 'otherwise': 'none'}}""")));

        push(idp.claims("urn:left", idp.user("bob"), json("{'reason': 'moved'}")))
                .expect(202);
        assertThat(hub.status(source).path("warnings")).isEmpty();
        push(idp.claims("urn:updated", idp.user("bob"), json("{'status': 'suspended'}")))
                .expect(202);

        assertThat(hub.status(source).path("warnings").toString())
                .contains("1 event may have had too mild an effect", "no usable value in 'staus'");
    }

    @Test
    void aScimNoticeAboutActiveRevokesAndWarnsUntilItHasAnEffect() {
        put(idp.manualSource());

        push(idp.claims(NOTICE, json("{'format': 'scim', 'uri': '/Users/carol'}"), json("{'attributes': ['active']}")))
                .expect(202);

        assertThat(hub.allows(token("carol"))).isFalse();
        assertThat(hub.status(source).path("warnings").toString()).contains("neither blocked nor unblocked");
        assertThat(events("&subject=carol")).hasSize(1);
        put(idp.manualSource().set("effects", json("{'%s': 'revoke'}", NOTICE)));
        assertThat(hub.status(source).path("warnings")).isEmpty();
    }

    @Test
    void aRestrictedSourceLosesOnlyTheScimIdentifiersOutsideItsLimits() {
        put(idp.manualSource().put("allowed_email_domains", "example.com"));
        String work = source + "@example.com";
        String home = source + "@example.org";
        ObjectNode user =
                json("{'format': 'scim', 'uri': '/Users/dan', 'emails': [{'value': '%s'}, '%s']}", home, work);

        push(idp.claims("urn:ietf:params:scim:event:prov:deactivate", user, Json.object()))
                .expect(202);

        assertThat(hub.allows(token("dan"))).isFalse();
        assertThat(hub.allows(json("{'email': '%s'}", work))).isFalse();
        assertThat(hub.status(source).path("warnings")).isEmpty();
        pushEvent(EventType.ACCOUNT_DISABLED, json("{'format': 'urn:private', 'email': '%s'}", home), now());
        assertThat(hub.allows(json("{'email': '%s'}", home))).isTrue();
        assertThat(hub.status(source).path("warnings").toString()).contains("outside allowed_email_domains");
    }

    @ParameterizedTest
    @CsvSource({"user.session.context.change,Session,session", "device.lifecycle.suspend,UDDevice,device"})
    void warnsOfAnOktaEventThatItsDefaultTokensCannotMatch(String type, String target, String claim) {
        put(json(
                "{'template': 'okta-event-hooks', 'issuer': '%s', 'push_authorization': 'x'}",
                ProviderShape.OKTA.issuer()));
        ObjectNode record = json(
                        "{'uuid': '1', 'eventType': '%s', 'target': [{'type': '%s', 'id': '%s'}]}",
                        type, target, source)
                .set("debugContext", json("{'debugData': {'risk': '{level=HIGH}'}}"));

        hub.post(source, record, Map.of("Authorization", "x")).expect(200);

        assertThat(hub.status(source).path("warnings").toString()).contains("can match no token", "claims." + claim);
    }

    private ObjectNode token(String user) {
        return json("{'iss': '%s', 'sub': '%s', 'iat': %d}", idp.issuer(), user, now() - 60);
    }
}
