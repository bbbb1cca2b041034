package io.ssfhub.enforcement.accesstoken;

import io.ssfhub.core.json.Text;
import io.ssfhub.platform.rest.RateLimitedLog;
import java.time.Clock;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;

/**
 * Rejects a token for its issuer or audience, and logs the expected and the received values for the operator. The
 * client is told neither. The received values are unverified, so anyone can choose them.
 */
final class MismatchLog {
    private static final Logger LOG = Logger.getLogger(MismatchLog.class);
    private static final int MAX_RECEIVED = 5;
    private static final int MAX_EXPECTED = 20;

    private final RateLimitedLog log;

    MismatchLog(Clock clock) {
        this(clock, LOG::warn);
    }

    MismatchLog(Clock clock, Consumer<String> warnings) {
        this.log = new RateLimitedLog(clock, warnings, "rejections");
    }

    InvalidAccessTokenException wrongIssuer(List<String> expected, String received) {
        log.add("Rejected a bearer token for its issuer: "
                + compare(expected, received.isEmpty() ? List.of() : List.of(received)));
        return new InvalidAccessTokenException("the token's issuer is not trusted here");
    }

    InvalidAccessTokenException wrongAudience(String issuer, List<String> expected, List<String> received) {
        log.add("Rejected a bearer token of " + Text.quoted(issuer) + " for its audience: "
                + compare(expected, received));
        return new InvalidAccessTokenException("the token is for another audience");
    }

    private static String compare(List<String> expected, List<String> received) {
        return "expected " + list(expected, " or ", MAX_EXPECTED) + ", received " + list(received, ", ", MAX_RECEIVED);
    }

    private static String list(List<String> values, String separator, int limit) {
        return values.isEmpty()
                ? "none"
                : values.stream().limit(limit).map(Text::quoted).collect(Collectors.joining(separator))
                        + (values.size() > limit ? " (and " + (values.size() - limit) + " more)" : "");
    }
}
