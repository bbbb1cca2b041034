package io.ssfhub.core.event;

import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.opaque;
import static io.ssfhub.support.TestJson.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Subject formats follow RFC 9493 and SSF 1.0 §3. Subject keys follow docs/reference/events.md. */
class SubjectUnitTest {
    private static final String ISSUER = "https://idp.test/";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'format': 'email', 'email': ' Alice@Example.com'}               | email:alice@example.com
            {'format': 'phone_number', 'phone_number': '+1 (206) 555-01.00'} | phone_number:+12065550100
            {'format': 'iss_sub', 'iss': 'https://a.test/', 'sub': 'Alice'}  | iss_sub:https://a.test#Alice
            {'format': 'opaque', 'id': 'U1'}                                 | opaque:https://idp.test#U1
            {'format': 'opaque', 'id': 42}                                   | opaque:https://idp.test#42
            {'format': 'jwt_id', 'iss': 'a', 'jti': 'j'}                     | token:a#j
            {'format': 'saml_assertion_id', 'issuer': 'a', 'assertion_id': 's'} | token:a#s
            {'format': 'account', 'uri': 'acct:a@example.com'}               | uri:acct:a@example.com
            {'format': 'did', 'url': 'did:example:1'}                        | uri:did:example:1
            {'format': 'uri', 'uri': 'urn:a'}                                | uri:urn:a
            {'format': 'ip-addresses', 'ip-addresses': ['192.0.2.9', '192.0.2.1']} | ip-addresses:192.0.2.1,192.0.2.9
            {'format': 'Badge', 'iss': 'i', 'issuer': 'i', 'z': 'b', 'n': {'x': 7}, 'on': true} | Badge:7,b
            """)
    void eachFormatHasItsKey(String subject, String key) {
        assertThat(read(value(subject)).key(ISSUER)).isEqualTo(key);
    }

    @Test
    void aliasesAreKeyedByTheEmailAddress() {
        JsonNode aliases = json("{'format': 'aliases', 'identifiers': [%s, %s]}", opaque("a"), email("z@example.com"));

        assertThat(read(aliases).key(ISSUER)).isEqualTo("email:z@example.com");
    }

    @Test
    void aComplexSubjectIsKeyedByItsFirstMemberInTheDocumentedOrder() {
        List<String> order = List.of("user", "device", "session", "group", "org_unit", "application", "tenant");
        ObjectNode subject = complex();
        order.forEach(member -> subject.set(member, opaque(member)));

        for (String member : order) {
            assertThat(read(subject).key(ISSUER)).isEqualTo("opaque:https://idp.test#" + member);
            subject.remove(member);
        }
    }

    @Test
    void aLongOrInvisibleKeyIsReplacedByADigest() {
        String longest = "email:" + "a".repeat(504) + "@b";

        assertThat(read(email(longest.substring(6))).key(ISSUER)).hasSize(512).isEqualTo(longest);
        assertThat(read(email(longest.substring(6) + "c")).key(ISSUER))
                .isEqualTo("digest:" + Digest.uuid(longest + "c"));
        assertThat(read(opaque("a\\nb")).key(ISSUER)).startsWith("digest:");
    }

    @Test
    void aSubjectHasAtMost16KiB() {
        int room = 16 * 1024 - Json.bytes(opaque("")).length;

        assertThat(read(opaque("x".repeat(room))).format()).isEqualTo("opaque");
        assertThatThrownBy(() -> read(opaque("x".repeat(room + 1)))).hasMessageContaining("16384");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'alice'                                              | sub_id                 | a JSON string
            []                                                   | sub_id                 | an empty array
            {}                                                   | sub_id.format          | nothing
            {'email': 'a@b'}                                     | sub_id.format          | nothing
            {'format': 1, 'user': {'format': 'x'}}               | sub_id.format          | a JSON number
            {'format': 'email'}                                  | sub_id.email           | nothing
            {'format': 'email', 'email': ' '}                    | sub_id.email           | an empty string
            {'format': 'opaque', 'id': 1.5}                      | sub_id.id              | a JSON number
            {'format': 'opaque', 'id': ['a']}                    | sub_id.id              | a JSON array
            {'format': 'iss_sub', 'sub': 'a'}                    | sub_id.iss             | nothing
            {'format': 'iss_sub', 'iss': 'a'}                    | sub_id.sub             | nothing
            {'format': 'complex'}                                | sub_id                 | none
            {'format': 'complex', 'user': {}, 'device': null}    | sub_id                 | none
            {'format': 'complex', 'note': {'a': 1}}              | sub_id                 | none
            {'format': 'complex', 'user': 'alice'}               | sub_id.user            | a JSON string
            {'user': {'device': {'format': 'x'}}}                | sub_id.user            | complex
            {'format': 'aliases', 'identifiers': []}             | sub_id.identifiers     | an empty array
            {'format': 'aliases', 'identifiers': {'a': 1}}       | sub_id.identifiers     | a JSON object
            {'format': 'aliases', 'identifiers': [{'format': 'x'}, 1]} | sub_id.identifiers[1] | a JSON number
            {'format': 'ip-addresses', 'ip-addresses': 'a'}      | sub_id.ip-addresses    | a JSON string
            {'format': 'ip-addresses', 'ip-addresses': [1]}      | sub_id.ip-addresses    | a JSON array
            """)
    void aMalformedSubjectIsRejectedWithItsPath(String subject, String path, String received) {
        assertThatThrownBy(() -> read(value(subject)))
                .isInstanceOf(MalformedException.class)
                .hasMessageStartingWith(path + ":")
                .hasMessageContaining(received);
    }

    @Test
    void aliasesCannotBeNested() {
        String aliases = "{'format': 'aliases', 'identifiers': [%s]}";

        assertThatThrownBy(() -> read(json(aliases, json(aliases, opaque("a")))))
                .hasMessageStartingWith("sub_id.identifiers[0]:");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'subject_type': 'ISS-SUB', 'iss': 'i', 'sub': 's'}       | {'format': 'iss_sub', 'iss': 'i', 'sub': 's'}
            {'format': 'x', 'subject_type': 'email'}                  | {'format': 'x', 'subject_type': 'email'}
            {'user': {'format': 'x'}, 'device': {}, 'note': {}} \
                    | {'format': 'complex', 'user': {'format': 'x'}, 'note': {}}
            {'format': 'Complex', 'badge': {'subject_type': 'x'}}     | {'format': 'complex', 'badge': {'format': 'x'}}
            {'format': 'phone', 'phone': '+1', 'n': 1}     | {'format': 'phone_number', 'phone_number': '+1', 'n': 1}
            {'format': 'phone', 'phone_number': '+1'}                 | {'format': 'phone_number', 'phone_number': '+1'}
            {'format': 'phone'}                                       | {'format': 'phone'}
            {'format': 'Account-Email', 'account_email': 'a@b'}       | {'format': 'email', 'email': 'a@b'}
            {'format': 'session', 'session_id': 's'} | {'format': 'complex', 'session': {'format': 'opaque', 'id': 's'}}
            {'format': 'session', 'session_id': null}                 | {'format': 'session', 'session_id': null}
            {'format': 'id_token_claims', 'iss': 'i', 'sub': 's'}     | {'format': 'iss_sub', 'iss': 'i', 'sub': 's'}
            {'format': 'id_token_claims', 'sub': 's', 'email': 'a@b'} | {'format': 'email', 'email': 'a@b'}
            {'format': 'id_token_claims', 'iss': 'i'}                 | {'format': 'id_token_claims', 'iss': 'i'}
            {'format': 'id_token_claims', 'iss': 'i', 'sub': 's', 'phone_number': '+1'} \
                    | {'format': 'aliases', 'identifiers': [{'format': 'iss_sub', 'iss': 'i', 'sub': 's'}, \
                      {'format': 'phone_number', 'phone_number': '+1'}]}
            """)
    void olderAndVendorFormsAreConvertedToSsf(String sent, String standard) {
        assertThat(read(value(sent)).json()).isEqualTo(json(standard));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ' alice@example.com '           | {'format': 'email', 'email': 'alice@example.com'}
            '+1 206 555 0100'               | {'format': 'phone_number', 'phone_number': '+1 206 555 0100'}
            '2065550100'                    | {'format': 'opaque', 'id': '2065550100'}
            {'format': 'opaque', 'id': '@'} | {'format': 'opaque', 'id': '@'}
            """)
    void theFormatOfAnOperatorsTextIsInferred(String typed, String subject) {
        assertThat(Subject.parseOperatorInput(value(typed)).json()).isEqualTo(json(subject));
    }

    @Test
    void onlyKnownMembersInKnownFormatsHaveIdentifiers() {
        Subject subject = read(complex(
                "user", opaque("u"), "device", json("{'format': 'serial'}"), "badge", opaque("b"), "n", value("1")));

        assertThat(subject.members(ISSUER))
                .containsOnly(
                        entry(SubjectPart.USER, List.of(new Identifier(Identifier.Kind.OPAQUE, ISSUER, "u"))),
                        entry(SubjectPart.DEVICE, List.of()),
                        entry(SubjectPart.OTHER, List.of()));
        assertThat(Stream.of("user", "device", "badge", "session").filter(subject::hasUnsupportedMember))
                .containsExactly("device", "badge");
        assertThat(read(opaque("u")).hasUnsupportedMember("id")).isFalse();
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            session,     SESSION,     false
            DEVICE,      DEVICE,      false
            user,        USER,        false
            subject,     OTHER,       false
            badge,       OTHER,       false
            group,       GROUP,       true
            org_unit,    ORG_UNIT,    true
            application, APPLICATION, true
            tenant,      TENANT,      true
            """)
    void membersThatCoverManyUsersAreBroad(String member, SubjectPart part, boolean broad) {
        assertThat(SubjectPart.ofMember(member)).isEqualTo(part);
        assertThat(part.isBroad()).isEqualTo(broad);
    }

    private static Subject read(JsonNode subject) {
        return Subject.read(subject, "sub_id");
    }
}
