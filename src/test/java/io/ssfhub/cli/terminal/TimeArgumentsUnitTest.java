package io.ssfhub.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ssfhub.platform.config.StartupException;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeArgumentsUnitTest {
    private static final Instant NOW = Instant.parse("2026-03-10T12:00:00Z");

    @ParameterizedTest
    @CsvSource({
        "0s, 2026-03-10T12:00:00Z",
        "500ms, 2026-03-10T11:59:59.500Z",
        "90m, 2026-03-10T10:30:00Z",
        "2H, 2026-03-10T10:00:00Z",
        "7d, 2026-03-03T12:00:00Z",
        "2026-01-05, 2026-01-05T00:00:00Z",
        "2026-01-05T10:00:00+02:00, 2026-01-05T08:00:00Z"
    })
    void readsAgesDatesAndTimes(String text, Instant expected) {
        assertThat(TimeArguments.parse(text, NOW)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "30", "2w", "-2h", "999999999999d", "2026-13-01", "yesterday"})
    void rejectsAnythingElse(String text) {
        assertThatThrownBy(() -> TimeArguments.parse(text, NOW))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("such as");
    }
}
