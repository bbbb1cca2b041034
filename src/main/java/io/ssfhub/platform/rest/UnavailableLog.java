package io.ssfhub.platform.rest;

import io.ssfhub.core.json.Text;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.function.Consumer;
import org.jboss.logging.Logger;

/** Logs why requests are answered with 503. In each period it logs each cause once, and only a few causes. */
@Singleton
public final class UnavailableLog {
    private static final Logger LOG = Logger.getLogger(UnavailableLog.class);

    private final RateLimitedLog log;

    @Inject
    UnavailableLog(Clock clock) {
        this(clock, LOG::warn);
    }

    UnavailableLog(Clock clock, Consumer<String> warnings) {
        this.log = new RateLimitedLog(clock, warnings, "answers with 503");
    }

    public void add(Throwable failure) {
        LOG.debug("Answering 503", failure);
        String root = Text.rootCauseMessage(failure);
        log.add("Answering 503: " + (failure.getCause() == null ? root : failure.getMessage() + ": " + root));
    }
}
