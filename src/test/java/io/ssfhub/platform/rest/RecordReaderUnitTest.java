package io.ssfhub.platform.rest;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordReaderUnitTest {
    private static final Instant NOW = Instant.parse("2026-01-05T10:00:00Z");

    public record Sample(
            @org.eclipse.microprofile.openapi.annotations.media.Schema(description = "The user's name. It is unique.")
            String userName,

            @Nullable RiskLevel maxRisk,
            boolean dryRun,
            @Nullable Instant until,
            @Nullable List<String> tags,
            @Nullable Secret token,
            @Nullable ObjectNode data) {}

    private final RecordReader reader = new RecordReader(Clock.fixed(NOW, ZoneOffset.UTC));

    private Sample read(String body) {
        return reader.read(Fields.ofJson(json(body)), Sample.class);
    }

    @Test
    void readsValuesAsPeopleWriteThem() {
        assertThat(read("{'user_name': ' a ', 'max_risk': 'LOW', 'dry_run': 'yes', 'tags': 'one', 'token': 't'}"))
                .isEqualTo(new Sample("a", RiskLevel.LOW, true, null, List.of("one"), new Secret("t"), null));
    }

    @ParameterizedTest
    @CsvSource({
        "2h, 2026-01-05T08:00:00Z",
        "2025-12-24, 2025-12-24T00:00:00Z",
        "2026-01-05T10:00:00+01:00, 2026-01-05T09:00:00Z"
    })
    void readsEachFormOfATime(String text, Instant expected) {
        assertThat(read("{'user_name': 'a', 'until': '" + text + "'}").until()).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {}                                         | user_name: is missing; expected the user's name
            {'user_nam': 'a'}                          | did you mean user_name
            {'user_name': 1}                           | user_name: expected text, found a number
            {'user_name': 'a', 'until': '2026-02-30'}  | until: expected a time such as 2h
            {'user_name': 'a', 'data': []}             | data: expected an object
            """)
    void anErrorNamesTheField(String body, String message) {
        assertThatThrownBy(() -> read(body))
                .isInstanceOf(InvalidFieldException.class)
                .hasMessageContaining(message);
    }

    @Test
    void readsAFormWithJsonAsTextAndIgnoresItsOtherFields() {
        Map<String, List<String>> form = Map.of(
                "user_name",
                List.of("a"),
                "tags",
                List.of("x", "y"),
                "data",
                List.of("{\"n\": 1}"),
                "csrf",
                List.of("c"));

        assertThat(reader.readForm(name -> form.getOrDefault(name, List.of()), Sample.class))
                .isEqualTo(new Sample("a", null, false, null, List.of("x", "y"), null, json("{'n': 1}")));
    }
}
