package io.ssfhub.action.connector;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.DefaultEffects;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Json;
import io.ssfhub.source.settings.Source;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class StrictEventUnitTest {
    private static final String IDP = "https://idp.example.com";
    private static final Instant ISSUED = Instant.ofEpochSecond(1_800_000_000);
    private static final ObjectNode ALICE = email("alice@example.com");

    private static SecurityEvent event(
            String issuer, List<String> tokenIssuers, String type, JsonNode subject, ObjectNode data, Effect effect) {
        return new SecurityEvent(
                UUID.randomUUID(),
                "idp",
                issuer,
                "jti",
                "t-1",
                type,
                subject == null ? null : Subject.read(subject, "subject"),
                effect,
                false,
                false,
                tokenIssuers,
                ISSUED,
                ISSUED,
                ISSUED,
                data,
                null);
    }

    private static SecurityEvent event(String type, JsonNode subject, ObjectNode data) {
        String uri = EventType.resolveLeniently(type);
        return event(IDP, List.of(), uri, subject, data, DefaultEffects.of(uri, data));
    }

    private static StrictEvent interop(SecurityEvent event) {
        return StrictEvent.of(event, false).forInteropProfile(event);
    }

    private static ObjectNode issSub(String issuer, String id) {
        return json("{'format': 'iss_sub', 'iss': '%s', 'sub': '%s'}", issuer, id);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        session-revoked | {'reason_admin': 'Left', 'reason_user': {}, 'initiating_entity': 'Admin', 'x': [1]} \
          | session-revoked | {'reason_admin': {'en': 'Left'}, 'initiating_entity': 'admin', 'x': [1]}
        sessions-revoked | {'reason_admin': {'en_US': 'A', 'de': 1}, 'initiating_entity': 'robot', 'subject': {}} \
          | session-revoked | {'reason_admin': {'en-US': 'A'}}
        tokens-revoked | {'reason_user': {'message': 'B'}} | session-revoked | {'reason_user': {'en': 'B'}}
        credential-change | {'credential_type': 'PHONE_SMS', 'change_type': 'Deleted', 'friendly_name': null} \
          | credential-change | {'credential_type': 'phone-sms', 'change_type': 'delete'}
        credential-change | {} | credential-change | {'credential_type': 'unknown', 'change_type': 'update'}
        credential-compromise | {'credential_type': 'DUO'} | credential-compromise | {'credential_type': 'DUO'}
        device-compliance-change | {'current_status': 'non-compliant'} \
          | device-compliance-change | {'current_status': 'not-compliant', 'previous_status': 'compliant'}
        device-compliance-change | {'current_status': 'COMPLIANT', 'previous_status': 'compliant'} \
          | device-compliance-change | {'current_status': 'compliant', 'previous_status': 'compliant'}
        user-risk-change | {'current_level': 'critical', 'previous_level': 'none'} \
          | risk-level-change | {'current_level': 'HIGH', 'previous_level': 'LOW', 'principal': 'USER'}
        device-risk-change | {'current_level': 'secure', 'previous_level': '?'} \
          | risk-level-change | {'current_level': 'LOW', 'principal': 'DEVICE'}
        assurance-level-change | {'previous_level': 'nist-aal2', 'current_level': 'nist-aal1'} \
          | assurance-level-change | {'previous_level': 'nist-aal2', 'current_level': 'nist-aal1', \
            'namespace': 'NIST-AAL', 'change_direction': 'decrease'}
        token-claims-change | {} | token-claims-change | {'claims': {'updated_at': 1800000000}}
        session-established | {'amr': 'pwd', 'acr': 2} | session-established | {'amr': ['pwd'], 'acr': '2'}
        identifier-changed | {'new_value': 'b@example.com'} | identifier-changed | {'new-value': 'b@example.com'}
        urn:vendor:note | {'reason_admin': 'as it is'} | urn:vendor:note | {'reason_admin': 'as it is'}
        """)
    void convertsDialectsAndLeavesItsOwnResultUnchanged(
            String type, String data, String strictType, String strictData) {
        StrictEvent strict = StrictEvent.of(event(type, ALICE, json(data)), false);

        assertThat(strict.type()).isEqualTo(EventType.resolve(strictType));
        assertThat(Json.canonical(strict.data()))
                .isEqualTo(Json.canonical(json(strictData).put("event_timestamp", ISSUED.getEpochSecond())));
        assertThat(StrictEvent.of(event(strict.type(), strict.subject(), strict.data()), false))
                .isEqualTo(strict);
    }

    @ParameterizedTest
    @CsvSource({"1798121578643, 1798121578", "1798121578.9, 1798121578", "1900000000, 1800000000"})
    void timestampIsInSecondsAndNotInTheFuture(String sent, long expected) {
        SecurityEvent event = event("session-revoked", ALICE, json("{'event_timestamp': %s}", sent));

        assertThat(StrictEvent.of(event, false).data().get("event_timestamp").asText())
                .isEqualTo(String.valueOf(expected));
    }

    @ParameterizedTest
    @EnumSource(value = Effect.class, names = "NONE", mode = EnumSource.Mode.EXCLUDE)
    void privateTypeBecomesTheStandardTypeWithTheSameEffect(Effect effect) {
        StrictEvent strict = StrictEvent.of(event(IDP, List.of(), "UserChanged", ALICE, Json.object(), effect), false);

        assertThat(DefaultEffects.of(strict.type(), strict.data())).isEqualTo(effect);
    }

    @ParameterizedTest
    @CsvSource({
        "UserChanged, no URI",
        "risk-level-change, current_level",
        "assurance-level-change, current_level",
        "device-compliance-change, current_status"
    })
    void eventThatNoValidSetCanCarryIsRejected(String type, String cause) {
        assertThatThrownBy(() -> StrictEvent.of(event(type, ALICE, Json.object()), false))
                .hasMessageContaining(cause);
    }

    @Test
    void eventWithoutASubjectIsRejected() {
        assertThatThrownBy(() -> StrictEvent.of(event("urn:vendor:note", null, Json.object()), false))
                .hasMessageContaining("no subject");
    }

    @Test
    void opaqueIdsKeepTheirIssuer() {
        SecurityEvent event = event(
                REVOKED, complex("user", opaque("42"), "session", opaque("s"), "owner", opaque("o")), Json.object());

        assertThat(interop(event).subject())
                .isEqualTo(complex("user", issSub(IDP, "42"), "session", issSub(IDP, "s"), "owner", issSub(IDP, "o")));
    }

    @Test
    void scimUserGoesOutUnderItsIssuer() {
        SecurityEvent event = event(REVOKED, json("{'format': 'scim', 'uri': '/Users/42'}"), Json.object());

        assertThat(interop(event).subject().get("identifiers"))
                .containsExactly(issSub(IDP, "42"), issSub(IDP, "/Users/42"));
    }

    @Test
    void opaqueIdAlsoGoesOutUnderTheSourcesTokenIssuers() {
        List<String> apps = List.of("https://apps.example.com");
        String generated = Source.GENERATED_ISSUER_PREFIX + "hr";

        assertThat(interop(event(IDP, apps, REVOKED, opaque("42"), Json.object(), Effect.REVOKE))
                        .subject()
                        .get("identifiers"))
                .containsExactly(issSub(IDP, "42"), issSub(apps.get(0), "42"));
        assertThat(interop(event(generated, apps, REVOKED, issSub(generated, "42"), Json.object(), Effect.REVOKE))
                        .subject())
                .isEqualTo(issSub(apps.get(0), "42"));
    }
}
