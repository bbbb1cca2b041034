package io.ssfhub.core.event;

import static io.ssfhub.support.InMemoryHub.token;
import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.support.InMemoryHub;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the events and the subject format of RFC 9967. */
class ScimUnitTest {
    private static final String PREFIX = "urn:ietf:params:scim:event:";
    private static final ObjectNode USER = json("""
            {'format': 'scim', 'uri': '/Users/u%%7C1', 'externalId': 'jdoe', 'username': 'J.Doe@example.com',
             'emails': [{'value': 'home@example.org'}]}""");

    private final InMemoryHub hub = new InMemoryHub();
    private final InMemoryHub.Sender scim = hub.source("scim", InMemoryHub.IDP);

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            prov:deactivate    | {}                                                                            | BLOCK
            prov:delete        | {}                                                                            | BLOCK
            prov:activate      | {}                                                                            | UNBLOCK
            prov:put:full      | {'data': {'active': false}}                                                   | BLOCK
            prov:put:full      | {'data': {'Active': true}}                                                    | UNBLOCK
            prov:put:full      | {'data': {'userName': 'jdoe'}}                                                | NONE
            prov:put:full      | {'data': {'active': 'maybe'}}                                                 | REVOKE
            prov:create:full   | {'data': {'active': false}}                                                   | BLOCK
            prov:create:full   | {'data': {'userName': 'jdoe'}}                                                | UNBLOCK
            prov:patch:full    | {'data': {'active': false}}                                                   | BLOCK
            prov:patch:full    | {'data': {'Operations': [{'path': 'active', 'value': 'False'}]}}              | BLOCK
            prov:patch:full    | {'data': {'operations': [{'op': 'replace', 'value': {'active': false}}]}}     | BLOCK
            prov:patch:full    | {'data': {'Operations': [{'value': {'active': false}}, {'value': {'a': 1}}]}} | BLOCK
            prov:patch:full    | {'data': {'Operations': [{'path': 'active'}, {'value': {'active': true}}]}}   | UNBLOCK
            prov:patch:full    | {'data': {'Operations': [{'op': 'remove', 'path': 'active', 'value': true}]}} | REVOKE
            prov:patch:full    | {'data': {'Operations': [{'path': 'roles.active', 'value': false}]}}          | NONE
            prov:patch:notice  | {'attributes': ['emails', 'active']}                                          | REVOKE
            prov:patch:notice  | {'attributes': ['urn:ietf:params:scim:schemas:core:2.0:User:active']}         | REVOKE
            prov:put:notice    | {'attributes': ['active']}                                                    | REVOKE
            prov:put:notice    | {'attributes': ['emails']}                                                    | NONE
            prov:create:notice | {'attributes': ['active']}                                                    | NONE
            prov:create:notice | {'attributes': ['userName']}                                                  | UNBLOCK
            feed:remove        | {}                                                                            | NONE
            misc:asyncresp     | {'method': 'DELETE', 'status': '204'}                                         | NONE
            """)
    void anEventHasAnEffectOnlyOnAUser(String type, String data, Effect expected) {
        assertThat(effectOf(PREFIX + type, USER, data)).isEqualTo(expected);
        assertThat(effectOf(PREFIX + type, email("jdoe@example.com"), data)).isEqualTo(expected);
        assertThat(effectOf(PREFIX + type, json("{'format': 'scim', 'uri': '/Groups/g1'}"), data))
                .isEqualTo(Effect.NONE);
        assertThat(effectOf(PREFIX + type, complex("group", opaque("g1")), data))
                .isEqualTo(Effect.NONE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"urn:ietf:params:SCIM:event:prov:delete", "urn:ietf:params:event:SCIM:prov:delete"})
    void theSpellingsOfDraftsAreAccepted(String type) {
        assertThat(effectOf(type, USER, "{}")).isEqualTo(Effect.BLOCK);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'sub': 'u|1'",
                "'sub': '/Users/u%%7C1'",
                "'sub': 'jdoe'",
                "'sub': 'j.doe@example.com'",
                "'iss': 'https://other.test', 'sub': 'x', 'email': 'j.doe@example.com'",
                "'iss': 'https://other.test', 'sub': 'x', 'email': 'home@example.org'"
            })
    void aUserIsBlockedUnderEveryIdentifierAndUnblockedByThePathAlone(String claims) {
        scim.send(EventType.ACCOUNT_DISABLED, USER, 10);
        assertThat(hub.answer(token(30, claims))).isEqualTo("account_blocked");

        scim.send(EventType.ACCOUNT_ENABLED, USER.deepCopy().retain("format", "uri"), 20);
        assertThat(hub.consume().answer(token(30, claims))).isEqualTo("allow");
    }

    @Test
    void anotherUserWithTheSameExternalIdReleasesOnlyThatName() {
        scim.send(EventType.ACCOUNT_DISABLED, USER, 10);
        scim.send(EventType.ACCOUNT_ENABLED, json("{'format': 'scim', 'uri': '/Users/u2', 'externalId': 'jdoe'}"), 20);

        assertThat(hub.consume().answer(token(30, "'sub': 'jdoe'"))).isEqualTo("allow");
        assertThat(hub.answer(token(30, "'sub': 'u|1'"))).isEqualTo("account_blocked");
        assertThat(hub.answer(token(30, "'sub': 'jdoe', 'email': 'home@example.org'")))
                .isEqualTo("account_blocked");
    }

    @Test
    void aUsersIdsDoNotMatchASessionOrADeviceAndAGroupsIdsMatchNothing() {
        scim.send(EventType.ACCOUNT_DISABLED, USER, 10);
        scim.send(EventType.ACCOUNT_DISABLED, json("{'format': 'scim', 'uri': '/Groups/g1', 'id': 'g1'}"), 10);

        assertThat(hub.answer(token(0, "'sub': 'g1', 'groups': ['g1'], 'sid': 'jdoe', 'device_id': 'jdoe'")))
                .isEqualTo("allow");
    }

    @Test
    void theSubjectIsWrittenAsItCameAndCanBeFoundByItsId() {
        Subject subject = Subject.read(USER, "sub_id");

        assertThat(subject.write()).isEqualTo(USER);
        assertThat(subject.values()).contains("u|1");
        assertThat(subject.writeKnownNames().path("identifiers")).contains(opaque("u|1"), email("home@example.org"));
    }

    private static Effect effectOf(String type, JsonNode subject, String data) {
        return DefaultEffects.of(type, Subject.read(subject, "sub_id"), json(data));
    }
}
