package io.ssfhub.validation.template;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ssfhub.support.TestClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests conditions in templates, with the template {@code clerk}, whose one type of event has two meanings. */
class ConditionalSignalsUnitTest {
    private static final Template CLERK = TemplateReader.read("clerk");

    @ParameterizedTest
    @CsvSource({"true,/account-disabled,0", "false,/account-enabled,0", "null,user.updated,1"})
    void theFirstSignalWhoseConditionIsMetAppliesAndAnAbsentFieldIsReported(String banned, String type, int warnings) {
        Template.Result result = update("user_1", 1_767_607_200_000L, banned);

        assertThat(result.events()).singleElement().satisfies(extracted -> {
            assertThat(extracted.event().type()).endsWith(type);
            assertThat(extracted.event().subject().values()).containsExactly("user_1");
        });
        assertThat(result.warnings())
                .hasSize(warnings)
                .allMatch(warning -> warning.cause().startsWith("signal.when: found no usable value in 'data.banned'"));
    }

    @Test
    void clerksEventsDifferByUserAndByTime() {
        String id = update("user_1", 1_767_607_200_000L, "true").events().get(0).id();

        assertThat(id).contains("user_1", "1767607200000");
    }

    @Test
    void anInvalidConditionIsRejectedWithItsLocation() {
        assertThatThrownBy(() -> TemplateReader.read("""
                        entities:
                          A:
                            externalId: a
                            pushExternalId: $.type
                            attributes: [{name: id, externalId: $.id, uniqueId: true}]
                            signal: [{time: $.at}, {when: {outcome: {result: ok}}}]
                        """))
                .hasMessageStartingWith("entities.A.signal[1].when: 'outcome': expected one of is, not")
                .hasMessageEndingWith("write 'outcome.result'");
    }

    private static Template.Result update(String user, long millis, String banned) {
        return CLERK.apply(
                json(
                        "{'type': 'user.updated', 'timestamp': %d, 'data': {'id': '%s', 'banned': %s}}",
                        millis, user, banned),
                "https://clerk.example.com",
                TestClock.START);
    }
}
