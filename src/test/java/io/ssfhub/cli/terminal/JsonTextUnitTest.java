package io.ssfhub.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTextUnitTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "{}",
                "{\"a\": [], \"b\": [{}, null, true, [false]], \"c\": {\"d\": \"\"}}",
                "{\"numbers\": [0, -1, 1.50, 1e3, 0.0000001, 123456789012345678901234567890, 0.12345678901234567891]}",
                "{\"text\": \"zo\\u00eb \\ud83d\\ude00 \\ud83d \\u001b \\u0000 \\\" \\n\"}"
            })
    void printsTheSameTextAsTheObjectMapper(String json) {
        assertThat(JsonText.compact(JsonText.parseObject(json))).isEqualTo(Json.write(Json.parseObject(json)));
        assertThat(JsonText.pretty(JsonText.parseObject(json)))
                .isEqualTo(Json.parseObject(json).toPrettyString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "[]", "{\"a\": hunter2}", "{\"a\": 1, \"a\": 2}", "{} {}", "{\"a\": [", "{\"a\": 1,}"})
    void rejectsAnythingButOneObjectWithoutQuotingIt(String json) {
        assertThatThrownBy(() -> JsonText.parseObject(json))
                .isInstanceOf(MalformedException.class)
                .hasMessageNotContaining("hunter2");
    }
}
