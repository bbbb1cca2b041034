package io.ssfhub.enforcement.accesstoken;

import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.support.TestClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MismatchLogUnitTest {
    private final TestClock clock = new TestClock();
    private final List<String> lines = new ArrayList<>();
    private final MismatchLog log = new MismatchLog(clock, lines::add);

    @Test
    void aMissingClaimIsCalledNone() {
        log.wrongIssuer(List.of("https://a", "https://b"), "");

        assertThat(lines)
                .containsExactly(
                        "Rejected a bearer token for its issuer: expected 'https://a' or 'https://b', received none");
    }

    @Test
    void receivedValuesStayOnOneShortLine() {
        log.wrongAudience("https://a", List.of("api"), Collections.nCopies(1000, "x\r\nERROR ".repeat(1000)));

        assertThat(lines.get(0))
                .doesNotContain("\r", "\n")
                .hasSizeLessThan(1300)
                .endsWith("(and 995 more)");
    }

    @Test
    void repeatsAndFloodsAreOnlyCounted() {
        IntStream.range(0, 100).forEach(i -> log.wrongIssuer(List.of("https://a"), "issuer " + i / 2));
        assertThat(lines).hasSize(10);

        clock.advance(Duration.ofSeconds(30));
        log.wrongIssuer(List.of("https://a"), "issuer 0");

        assertThat(lines.get(10)).endsWith("received 'issuer 0' (81 earlier rejections were not logged)");
    }
}
