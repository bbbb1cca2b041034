package io.ssfhub.action.rule;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryContext;
import io.ssfhub.action.connector.DeliveryPlan;
import io.ssfhub.action.connector.Target;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.support.TestClock;
import io.ssfhub.support.TestEvents;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Tests the filters by type, source and effect that are described under "The rule" in docs/reference/actions.md. */
class ActionRuleUnitTest {
    private static final Target WEBHOOK = new TestTarget(false);
    private static final Target LOGOUT = new TestTarget(true);

    private static final class TestTarget implements Target {
        private final boolean logout;

        TestTarget(boolean logout) {
            this.logout = logout;
        }

        @Override
        public Uni<DeliveryPlan> plan(DeliveryContext context) {
            throw new UnsupportedOperationException();
        }

        @Override
        public boolean endsSessions() {
            return logout;
        }

        @Override
        public boolean supports(String eventType) {
            return !eventType.endsWith("opt-in");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {}                                              | session-established | idp       | true
            {}                                              | malware.detected    | idp       | true
            {}                                              | verification        | idp       | false
            {}                                              | opt-in              | idp       | false
            {'events': ['verification']}                    | verification        | idp       | true
            {'events': ['session-revoked']}                 | session-revoked     | idp       | true
            {'events': ['SESSION_REVOKED']}                 | session-revoked     | idp       | true
            {'events': ['session-revoked']}                 | account-disabled    | idp       | false
            {'events': ['session_revoked']}                 | session_revoked     | idp       | true
            {'events': ['urn:a', 'malware.detected']}       | malware.detected    | idp       | true
            {'sources': ['edr', 'idp']}                     | session-revoked     | idp       | true
            {'sources': ['edr']}                            | session-revoked     | idp       | false
            {'sources': ['edr']}                            | session-revoked     | _operator | false
            {'sources': ['_operator']}                      | session-revoked     | _operator | true
            {'sources': ['edr'], 'events': ['urn:a']}       | urn:a               | idp       | false
            """)
    void eventsAreFilteredByTypeAndSource(String rule, String type, String source, boolean expected) {
        assertThat(matches(rule, event(type, source, Effect.NONE, false), WEBHOOK))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @EnumSource(Effect.class)
    void byDefaultALogoutTargetActsOnlyOnRevokeAndBlock(Effect effect) {
        SecurityEvent event = event("urn:a", "idp", effect, false);

        assertThat(matches("{}", event, LOGOUT)).isEqualTo(effect == Effect.REVOKE || effect == Effect.BLOCK);
        assertThat(matches("{}", event, WEBHOOK)).isTrue();
    }

    @Test
    void aLogoutTargetActsOnOtherEffectsIfTheRuleNamesTheType() {
        SecurityEvent event = event("token-claims-change", "idp", Effect.STALE, false);

        assertThat(matches("{'events': ['token-claims-change']}", event, LOGOUT))
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "HIGH,   LOW,    false",
        "HIGH,   MEDIUM, false",
        "NONE,   NONE,   false",
        ",       LOW,    false",
        ",       NONE,   false",
        ",       MEDIUM, true",
        "NONE,   LOW,    true",
        "MEDIUM, HIGH,   true",
        "HIGH,   HIGH,   true"
    })
    void loweredRiskDoesNotTriggerALogout(String previous, String current, boolean expected) {
        SecurityEvent event = TestEvents.event(
                "risk-level-change",
                opaque("u1"),
                Json.object().put("previous_level", previous).put("current_level", current));

        assertThat(matches("{'events': ['risk-level-change']}", event, LOGOUT)).isEqualTo(expected);
        assertThat(matches("{'events': ['risk-level-change']}", event, WEBHOOK)).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"password,true", "app,false", ",true"})
    void aConditionExcludesOnlyAnEventThatStatesAnotherValue(String credentialType, boolean expected) {
        SecurityEvent event = TestEvents.event(
                "credential-change", opaque("u1"), Json.object().put("credential_type", credentialType));

        assertThat(matches("{'events': 'credential-change', 'when': {'credential_type': 'password'}}", event, LOGOUT))
                .isEqualTo(expected);
    }

    @Test
    void anUnblockOfAnyTypeDoesNotTriggerALogout() {
        assertThat(matches("{'events': ['urn:a']}", event("urn:a", "idp", Effect.UNBLOCK, false), LOGOUT))
                .isFalse();
    }

    @Test
    void anObserveOnlyEventMatchesNoRule() {
        SecurityEvent event = event("session-revoked", "idp", Effect.REVOKE, true);

        assertThat(matches("{'events': ['session-revoked'], 'sources': ['idp']}", event, WEBHOOK))
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'events': ['sesion-revoked']} | events   | session-revoked
            {'events': ['opt-in']}         | events   | opt-in
            {'events': []}                 | events   | empty
            {'sources': []}                | sources  | empty
            {'min_risk': 'severe'}         | min_risk | high
            {'when': {'a': 'x'}}           | when     | needs events
            {'when': 'a == x'}             | when     | expected fields and their values
            """)
    void anInvalidRuleIsRejected(String rule, String field, String message) {
        assertThatThrownBy(() -> ActionRule.read(Fields.ofJson(json(rule)), WEBHOOK))
                .isInstanceOf(InvalidFieldException.class)
                .hasMessageStartingWith(field + ":")
                .hasMessageContaining(message);
    }

    private static boolean matches(String rule, SecurityEvent event, Target target) {
        return ActionRule.read(Fields.ofJson(json(rule)), target).matches(event, target);
    }

    private static SecurityEvent event(String type, String source, Effect effect, boolean observeOnly) {
        Instant now = TestClock.START;
        return new SecurityEvent(
                new UUID(0, 1),
                source,
                "https://idp.test",
                "j1",
                null,
                EventType.resolveLeniently(type),
                Subject.read(opaque("u1"), "subject"),
                effect,
                observeOnly,
                false,
                List.of(),
                now,
                now,
                now,
                Json.object(),
                null);
    }
}
