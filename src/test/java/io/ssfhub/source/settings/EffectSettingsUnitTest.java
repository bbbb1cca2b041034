package io.ssfhub.source.settings;

import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EffectRule;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.support.TestClock;
import io.ssfhub.validation.token.Profile;
import io.ssfhub.validation.token.VerifiedSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests {@code effects} with conditions, and the default effects of profiles. */
class EffectSettingsUnitTest {
    private static final String PASSWORDS_ONLY = "'effects': {'credential-change':"
            + " {'when': {'credential_type': 'password'}, 'effect': 'revoke', 'otherwise': 'none'}}";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            # type            | effect  | otherwise | met     | not met | field absent
            credential-change | revoke  | none      | REVOKE  | NONE    | REVOKE
            credential-change | none    | default   | NONE    | REVOKE  | REVOKE
            credential-change | none    | stale     | NONE    | STALE   | STALE
            credential-change | block   | none      | BLOCK   | NONE    | REVOKE
            urn:updated       | block   | none      | BLOCK   | NONE    | NONE
            urn:updated       | block   | unblock   | BLOCK   | UNBLOCK | NONE
            urn:updated       | unblock | default   | UNBLOCK | NONE    | NONE
            account-enabled   | none    | default   | NONE    | UNBLOCK | NONE
            """)
    void anAbsentFieldNeitherWeakensTheDefaultNorExceedsIt(
            String type, String effect, String otherwise, Effect met, Effect notMet, Effect absent) {
        String settings = "{'effects': {'%s': {'when': {'a': 'x'}, 'effect': '%s', 'otherwise': '%s'}}}"
                .formatted(type, effect, otherwise);

        assertThat(List.of("{'a': 'x'}", "{'a': 'y'}", "{}"))
                .extracting(data -> apply(settings, Profile.SSF, type, data).effect())
                .containsExactly(met, notMet, absent);
    }

    @ParameterizedTest
    @CsvSource({"95,BLOCK", "60,STALE", "10,NONE"})
    void rulesCanBeChained(int score, Effect expected) {
        String settings = """
                {'effects': {'urn:scored': {'when': {'score': {'at_least': 90}}, 'effect': 'block',
                  'otherwise': {'when': {'score': {'at_least': 50}}, 'effect': 'stale', 'otherwise': 'none'}}}}""";

        assertThat(apply(settings, Profile.SSF, "urn:scored", "{'score': " + score + "}")
                        .effect())
                .isEqualTo(expected);
    }

    @Test
    void aConditionSeesTheFieldsThatAreOmitted() {
        SecurityEvent event = apply(
                "{'omit_data': 'credential_type', " + PASSWORDS_ONLY + "}",
                Profile.SSF,
                "credential-change",
                "{'credential_type': 'app'}");

        assertThat(event.effect()).isEqualTo(Effect.NONE);
        assertThat(event.data()).isEmpty();
    }

    @Test
    void theStoredSettingsKeepTheRule() {
        Fields fields = Fields.ofJson(json("{" + PASSWORDS_ONLY + "}"));

        SourcePolicy.read(fields, Profile.SSF);

        assertThat(fields.plain()).isEqualTo(json("{" + PASSWORDS_ONLY + "}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            AUTHENTIK | {'change_type': 'update', 'credential_type': 'app'}      | NONE
            AUTHENTIK | {'change_type': 'update', 'credential_type': null}       | NONE
            AUTHENTIK | {'change_type': 'update', 'credential_type': 'password'} | REVOKE
            AUTHENTIK | {'change_type': 'delete', 'credential_type': 'app'}      | REVOKE
            AUTHENTIK | {'change_type': 'create', 'credential_type': 'app'}      | NONE
            AUTHENTIK | {'credential_type': 'app'}                               | REVOKE
            SSF       | {'change_type': 'update', 'credential_type': 'app'}      | REVOKE
            """)
    void authentiksOneTimeCodesRevokeNothing(Profile profile, String data, Effect expected) {
        assertThat(apply("{}", profile, "credential-change", data).effect()).isEqualTo(expected);
    }

    @Test
    void loginGovsPasswordResetRevokesUnlessTheSourceSaysOtherwise() {
        String type = "https://schemas.login.gov/secevent/risc/event-type/password-reset";

        assertThat(apply("{}", Profile.LOGIN_GOV, type, "{}").effect()).isEqualTo(Effect.REVOKE);
        assertThat(apply("{'effects': {'" + type + "': 'none'}}", Profile.LOGIN_GOV, type, "{}")
                        .effect())
                .isEqualTo(Effect.NONE);
    }

    @Test
    void theDefaultOfASourceIsTheHubsRuleAndThenTheProfiles() {
        Map<String, EffectRule> ofSource =
                rules("{'when': {'a': 'source'}, 'effect': 'block', 'otherwise': 'default'}");
        Map<String, EffectRule> ofHub = rules("{'when': {'a': 'hub'}, 'effect': 'revoke', 'otherwise': 'default'}");
        EffectSettings settings = new EffectSettings(ofSource, ofHub, rules("'stale'"));

        assertThat(List.of("source", "hub", "other"))
                .extracting(value -> settings.apply("urn:a", json("{'a': '%s'}", value), Effect.NONE))
                .containsExactly(Effect.BLOCK, Effect.REVOKE, Effect.STALE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'when': {'a': 1}, 'effect': 'revoke'}                      | urn:a.otherwise: is missing
            {'when': {'a': 1}, 'otherwise': 'none'}                     | urn:a.effect: is missing
            {'effect': 'revoke', 'otherwise': 'none'}                   | urn:a.when: expected fields and their values
            {'when': {'a': []}, 'effect': 'none', 'otherwise': 'none'}  | urn:a.when: 'a': expected a value
            {'when': {'a': 1}, 'effect': 'none', 'otherwise': 'revok'}  | urn:a.otherwise:
            {'when': {'a': 1}, 'effect': 'none', 'else': 'none'}        | urn:a.else: unknown field
            [{'when': {'a': 1}, 'effect': 'none'}]                      | put a further rule under otherwise
            """)
    void anInvalidRuleNamesTheCause(String rule, String message) {
        assertThatThrownBy(() -> rules(rule))
                .isInstanceOf(InvalidFieldException.class)
                .hasMessageContaining(message);
    }

    private static Map<String, EffectRule> rules(String rule) {
        return EffectSettings.read(Fields.ofJson(json("{'urn:a': " + rule + "}")), EventType::resolve);
    }

    private static SecurityEvent apply(String settings, Profile profile, String type, String data) {
        VerifiedSet.Event event = new VerifiedSet.Event(
                EventType.resolve(type), Subject.read(email("a@example.com"), "subject"), TestClock.START, json(data));
        VerifiedSet set = new VerifiedSet(null, "https://idp.test", "jti", null, TestClock.START, List.of(event));
        return SourcePolicy.read(Fields.ofJson(json(settings)), profile).apply("idp", set, event, TestClock.START);
    }
}
