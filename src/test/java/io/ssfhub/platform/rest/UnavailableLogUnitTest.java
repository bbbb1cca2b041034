package io.ssfhub.platform.rest;

import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.support.TestClock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UnavailableLogUnitTest {
    private final TestClock clock = new TestClock();
    private final List<String> warnings = new ArrayList<>();
    private final UnavailableLog log = new UnavailableLog(clock, warnings::add);

    @Test
    void logsEachCauseOnceInAPeriodAndCountsTheRest() {
        Throwable refused = new UnavailableException("the database is not available", new IOException("refused"));

        IntStream.range(0, 3).forEach(i -> log.add(refused));
        log.add(new UnavailableException("Kafka is not available"));
        clock.advance(RateLimitedLog.PERIOD);
        log.add(refused);

        assertThat(warnings)
                .containsExactly(
                        "Answering 503: the database is not available: refused",
                        "Answering 503: Kafka is not available (2 earlier answers with 503 were not logged)",
                        "Answering 503: the database is not available: refused");
    }

    @Test
    void limitsTheNumberOfDifferentCauses() {
        IntStream.range(0, 100).forEach(i -> log.add(new UnavailableException("cause " + i)));

        assertThat(warnings).hasSize(RateLimitedLog.MAX_MESSAGES);
    }
}
