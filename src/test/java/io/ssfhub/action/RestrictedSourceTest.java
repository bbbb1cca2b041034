package io.ssfhub.action;

import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An action sends only identifiers that were checked against the source's restrictions. */
@QuarkusTest
class RestrictedSourceTest extends ActionTest {
    private static final String ALLOWED_EMAIL = "x@partner.test";
    private static final String DISALLOWED_EMAIL = "ceo@corp.test";

    @BeforeEach
    void restrictTheSource() {
        hub.putSource(source, idp.manualSource().put("allowed_email_domains", "partner.test"))
                .expect(200);
    }

    private void forward(String profile) {
        act(json("{'type': 'ssf', 'profile': '%s', 'url': '%s', 'audience': 'next'}", profile, target.url()));
    }

    private ObjectNode forwarded(int index) {
        return verifiedClaims(target.requests().get(index).body(), "secevent+jwt");
    }

    private static ObjectNode emailWithExtraIdentifiers() {
        ObjectNode subject = email(ALLOWED_EMAIL);
        subject.putArray("identifiers").add(email(DISALLOWED_EMAIL));
        return subject;
    }

    @Test
    void restrictionsApplyToEveryIdentifierInAnEvent() {
        revoke(complex("user", email(DISALLOWED_EMAIL), "USER", email(ALLOWED_EMAIL)));
        revoke(complex("user", email(ALLOWED_EMAIL), "USER", email(DISALLOWED_EMAIL)));
        send(
                EventType.IDENTIFIER_CHANGED.uri(),
                email(ALLOWED_EMAIL),
                json("{'new-value': 'y@partner.test', 'new_value': '%s'}", DISALLOWED_EMAIL));

        assertThat(events(""))
                .hasSize(3)
                .allMatch(event -> event.path("observe_only").asBoolean());
    }

    @Test
    void globalRevocationOmitsExtraIdentifiers() {
        act(json("{'type': 'global_token_revocation', 'url': '%s', 'authorization': 'Bearer x'}", target.url()));

        awaitDelivery(revoke(emailWithExtraIdentifiers()), "delivered");

        assertThat(target.requests())
                .extracting(request -> request.json().get("sub_id"))
                .containsExactly(email(ALLOWED_EMAIL));
    }

    @Test
    void oktaProfileOmitsExtraIdentifiers() {
        forward("okta");

        awaitDelivery(revoke(emailWithExtraIdentifiers()), "delivered");

        assertThat(forwarded(0).findValue("user")).isEqualTo(email(ALLOWED_EMAIL));
    }

    @Test
    void unknownSubjectFormatsAndMembersAreForwardedOnlyForAnUnrestrictedSource() {
        forward("ssf");
        ObjectNode unknown = json("{'format': 'vendor', 'mailbox': '%s'}", DISALLOWED_EMAIL);

        awaitDelivery(
                revoke(complex("user", emailWithExtraIdentifiers(), "owner", email(DISALLOWED_EMAIL))), "delivered");
        awaitDelivery(revoke(unknown), "skipped");
        awaitDelivery(revoke(complex("user", unknown, "tenant", opaque("t"))), "skipped");
        hub.putSource(source, idp.manualSource()).expect(200);
        awaitDelivery(revoke(unknown), "delivered");

        assertThat(forwarded(0).get("sub_id")).isEqualTo(complex("user", email(ALLOWED_EMAIL)));
        assertThat(forwarded(1).get("sub_id")).isEqualTo(unknown);
    }
}
