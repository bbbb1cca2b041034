package io.ssfhub.platform.rest;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/** A log for messages that clients can cause at will. In each period it logs each message once, and only a few. */
public final class RateLimitedLog {
    static final Duration PERIOD = Duration.ofSeconds(30);
    static final int MAX_MESSAGES = 10;

    private final Clock clock;
    private final Consumer<String> log;
    private final String occurrences;
    private final Set<String> logged = new HashSet<>();
    private Instant periodStart = Instant.EPOCH;
    private long skipped;

    /** {@code occurrences} is what the count of skipped messages counts, such as "rejections". */
    public RateLimitedLog(Clock clock, Consumer<String> log, String occurrences) {
        this.clock = clock;
        this.log = log;
        this.occurrences = occurrences;
    }

    public synchronized void add(String message) {
        Instant now = clock.instant();
        if (Duration.between(periodStart, now).abs().compareTo(PERIOD) >= 0) {
            periodStart = now;
            logged.clear();
        }
        if (logged.size() == MAX_MESSAGES || !logged.add(message)) {
            skipped++;
            return;
        }
        log.accept(message + (skipped == 0 ? "" : " (" + skipped + " earlier " + occurrences + " were not logged)"));
        skipped = 0;
    }
}
