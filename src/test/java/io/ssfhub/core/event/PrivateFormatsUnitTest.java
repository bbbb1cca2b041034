package io.ssfhub.core.event;

import static io.ssfhub.support.InMemoryHub.token;
import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.support.InMemoryHub;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests subjects whose format is not a standard one, and whose fields may be. */
class PrivateFormatsUnitTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'uri': 'urn:fdc:gov.uk:2022:a'              | 'sub': 'urn:fdc:gov.uk:2022:a'           | revoked
            'email': 'A@example.com', 'id': '7'         | 'sub': 'a', 'email': 'a@example.com'     | revoked
            'phone_number': '+1 206 555 0100'           | 'sub': 'a', 'phone_number': '+12065550100' | revoked
            'iss': 'https://idp.example', 'sub': 'a'    | 'sub': 'a'                               | revoked
            'iss': 'https://other.example', 'sub': 'a'  | 'sub': 'a'                               | allow
            'sub': 42                                   | 'sub': '42'                              | revoked
            'iss': 'https://idp.example', 'jti': 't'    | 'sub': 'a', 'jti': 't'                   | revoked
            'id': 'a'                                   | 'sub': 'a'                               | allow
            'uri': {'a': 'a'}, 'email': ' '             | 'sub': 'a'                               | allow
            """)
    void aFieldWithAStandardNameIsMatched(String fields, String claims, String expected) {
        ObjectNode name = json("{'format': 'urn:example:private', " + fields + "}");

        for (ObjectNode subject : List.of(name, complex("user", name), InMemoryHub.aliases(name, name))) {
            InMemoryHub hub = new InMemoryHub();
            SecurityEvent event = hub.source("idp", InMemoryHub.IDP).send(EventType.SESSION_REVOKED, subject, 10);

            assertThat(hub.consume().answer(token(0, claims))).isEqualTo(expected);
            assertThat(event.subject().write()).isEqualTo(subject);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"session", "device", "tenant"})
    void aPrivateFormatBesideTheUserRulesNoTokenOut(String member) {
        InMemoryHub hub = new InMemoryHub();
        ObjectNode subject = complex("user", InMemoryHub.user("a"), member, json("{'format': 'x', 'sub': 'a'}"));

        hub.source("idp", InMemoryHub.IDP).send(EventType.SESSION_REVOKED, subject, 10);

        assertThat(hub.answer(token(0, "'sub': 'a', 'sid': 's', 'device_id': 'd', 'tenant': 't'")))
                .isEqualTo("revoked");
    }
}
