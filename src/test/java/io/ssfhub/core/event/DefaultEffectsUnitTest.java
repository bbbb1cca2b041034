package io.ssfhub.core.event;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The table "What an event does" in docs/reference/effects.md. */
class DefaultEffectsUnitTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            session-revoked                    | {}                                  | REVOKE
            sessions-revoked                   | {}                                  | REVOKE
            tokens-revoked                     | {}                                  | REVOKE
            credential-compromise              | {}                                  | REVOKE
            account-credential-change-required | {}                                  | REVOKE
            identifier-recycled                | {}                                  | REVOKE
            credential-change                  | {}                                  | REVOKE
            credential-change                  | {'change_type': 'update'}           | REVOKE
            credential-change                  | {'change_type': ' Create '}         | NONE
            token-claims-change                | {}                                  | STALE
            account-disabled                   | {}                                  | BLOCK
            account-purged                     | {}                                  | BLOCK
            account-enabled                    | {}                                  | UNBLOCK
            device-compliance-change           | {'current_status': 'not-compliant'} | BLOCK_DEVICE
            device-compliance-change           | {'current_status': 'NON_COMPLIANT'} | BLOCK_DEVICE
            device-compliance-change           | {'current_status': 'noncompliant'}  | BLOCK_DEVICE
            device-compliance-change           | {'current_status': 'compliant'}     | UNBLOCK_DEVICE
            device-compliance-change           | {'current_status': 'unknown'}       | NONE
            risk-level-change                  | {'current_level': 'HIGH'}           | SET_RISK
            user-risk-change                   | {'current_level': 'low'}            | SET_RISK
            device-risk-change                 | {'current_level': 'none'}           | SET_RISK
            risk-level-change                  | {'current_level': 'purple'}         | NONE
            session-established                | {}                                  | NONE
            identifier-changed                 | {}                                  | NONE
            urn:example:event                  | {'current_level': 'high'}           | NONE
            """)
    void eachTypeHasItsEffect(String type, String data, Effect effect) {
        assertThat(DefaultEffects.of(EventType.resolve(type), json(data))).isEqualTo(effect);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            decrease, ,          ,          REVOKE
            increase, nist-aal2, nist-aal1, NONE
                    , nist-aal2, NIST-AAL1, REVOKE
                    , ial3,      ial1,      REVOKE
                    , nist-aal1, nist-aal2, NONE
                    , nist-aal2, nist-aal2, NONE
                    , nist-ial2, nist-aal1, NONE
                    , gold,      nist-aal1, NONE
                    , nist-aal2, silver,    NONE
            """)
    void onlyALoweredAssuranceLevelRevokes(String direction, String previous, String current, Effect effect) {
        ObjectNode data = Json.object()
                .put("change_direction", direction)
                .put("previous_level", previous)
                .put("current_level", current);

        assertThat(DefaultEffects.of(EventType.ASSURANCE_LEVEL_CHANGE.uri(), data))
                .isEqualTo(effect);
    }

    @ParameterizedTest
    @CsvSource({
        "none, NONE",
        "secure, NONE",
        "LOW, LOW",
        "' Medium ', MEDIUM",
        "high, HIGH",
        "critical, HIGH",
        "purple,",
        ","
    })
    void riskLevelsAreReadInAnyLetterCase(String sent, RiskLevel level) {
        assertThat(RiskLevel.fromEventData(Json.object().put("current_level", sent)))
                .isEqualTo(level);
    }
}
