package io.ssfhub.cli.client;

import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;

/**
 * The admin token, an API token or an access token with which a command authenticates.
 *
 * @param origin the variable or the file that it came from, for messages
 */
public record BearerToken(Secret secret, String origin) {
    public static BearerToken of(String text, String origin) {
        if (text.isBlank()) {
            throw new StartupException("the API token from " + origin + " is empty");
        }
        return new BearerToken(new Secret(headerValue(text, "the API token from " + origin)), origin);
    }

    /** Validates a header's value here, because the HTTP client would quote an invalid value in its exception. */
    static String headerValue(String text, String description) {
        if (!text.strip().matches("[ -~]+")) {
            throw new StartupException(description + " is not one line of ASCII");
        }
        return text.strip();
    }
}
