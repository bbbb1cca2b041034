package io.ssfhub.core.event;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the syntax that docs/reference/conditions.md describes. */
class ConditionUnitTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'a': 'x'}                                | {'a': 'x'}                      | MET
            {'a': 'x'}                                | {'a': 'y'}                      | NOT_MET
            {'a': 'not-compliant'}                    | {'a': ' NOT_COMPLIANT'}         | MET
            {'a': 'true'}                             | {'a': true}                     | MET
            {'a': 7}                                  | {'a': '7'}                      | MET
            {'a': ['x', 'y']}                         | {'a': 'y'}                      | MET
            {'a': 'x'}                                | {'a': ['y', 'x']}               | MET
            {'a': 'x'}                                | {'a': []}                       | UNDECIDED
            {'a': 'x'}                                | {'a': [null]}                   | UNDECIDED
            {'a': 'x'}                                | {'a': {'x': 'x'}}               | UNDECIDED
            {'a': {'present': true}}                  | {'a': {'x': 'x'}}               | MET
            {'a': 'x'}                                | {}                              | UNDECIDED
            {'a': 'x'}                                | {'a': null}                     | UNDECIDED
            {'a': 'x'}                                | {'a': ' '}                      | UNDECIDED
            {'a': {'not': 'x'}}                       | {'a': 'y'}                      | MET
            {'a': {'not': ['x', 'z']}}                | {'a': ['y', 'x']}               | NOT_MET
            {'a': {'not': 'x'}}                       | {}                              | UNDECIDED
            {'a': {'present': true}}                  | {'a': false}                    | MET
            {'a': {'present': 'true', 'is': 'x'}}     | {}                              | NOT_MET
            {'a': {'present': false}}                 | {'a': null}                     | MET
            {'a': {'present': false}}                 | {'a': 0}                        | NOT_MET
            {'a': {'at_least': '80'}}                 | {'a': 80.0}                     | MET
            {'a': {'at-least': 80}}                   | {'a': '9'}                      | NOT_MET
            {'a': {'at_least': 1, 'at_most': 2}}      | {'a': 2.5}                      | NOT_MET
            {'a': {'at_most': 2}}                     | {'a': 2}                        | MET
            {'a': {'at_most': 2}}                     | {'a': 'low'}                    | UNDECIDED
            {'a.b': 'x'}                              | {'a': {'b': 'x'}}               | MET
            {'$.a.b': 'x'}                            | {'a': [{'b': 'y'}, {'b': 'x'}]} | MET
            {'urn:2.0:User.b': 'x'}                   | {'urn:2.0:User': {'b': 'x'}}    | MET
            {'a.b': 'x'}                              | {'a': 'x'}                      | UNDECIDED
            {'a': 'x', 'b': 'y'}                      | {'a': 'x', 'b': 'y'}            | MET
            {'a': 'x', 'b': 'y'}                      | {'a': 'x'}                      | UNDECIDED
            {'a': 'x', 'b': 'y'}                      | {'a': 'z'}                      | NOT_MET
            [{'a': 'x'}, {'b': 'y'}]                  | {'b': 'y'}                      | MET
            [{'a': 'x'}, {'b': 'y'}]                  | {'b': 'z'}                      | UNDECIDED
            [{'a': 'x'}, {'b': 'y'}]                  | {'a': 'z', 'b': 'z'}            | NOT_MET
            """)
    void testsTheData(String condition, String data, Condition.Result expected) {
        assertThat(Condition.parse(value(condition)).test(json(data))).isEqualTo(expected);
    }

    @Test
    void namesOnlyTheMissingFieldsThatMatter() {
        Condition condition = Condition.parse(value("[{'a': 'x', 'b': 'x'}, {'a': 'y', 'c': 'x'}]"));

        assertThat(condition.missingFields(json("{'a': 'y'}"))).containsExactly("c");
        assertThat(condition.missingFields(json("{'a': 'z'}"))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'a == 1'                                  | such as {credential_type: password}
            {}                                        | expected fields and their values
            []                                        | expected fields and their values
            [{'a': 1}, 'b']                           | expected fields and their values
            {'a': null}                               | 'a': expected a value or a list of values
            {'a': []}                                 | 'a': expected a value or a list of values
            {'a': {'not': {'is': 1}}}                 | 'a': expected a value or a list of values
            {'a': {}}                                 | 'a': expected a value, or one of is, not
            {'a': {'b': 1}}                           | for a nested field, write 'a.b'
            {'a[0]': 1}                               | 'a[0]': expected a field's name
            {'a..b': 1}                               | expected a field's name
            {'': 1}                                   | expected a field's name
            {'a': {'present': 'maybe'}}               | present: expected true or false
            {'a': {'present': false, 'is': 1}}        | an absent field has no value
            {'a': {'at_least': 'high'}}               | at_least: expected a number
            {'a': {'at_least': 2, 'at_most': 1}}      | no value can match
            {'a': {'at_least': 2, 'at-least': 1}}     | at-least is given twice
            """)
    void anInvalidConditionNamesTheCause(String condition, String message) {
        assertThatThrownBy(() -> Condition.parse(value(condition)))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(message);
    }

    @Test
    void theNumberOfFieldsIsLimited() {
        ObjectNode condition = Json.object();
        IntStream.rangeClosed(0, 100).forEach(i -> condition.put("f" + i, "x"));

        assertThatThrownBy(() -> Condition.parse(condition)).hasMessage("expected at most 100 fields");
    }
}
