package io.ssfhub.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * An access token that a person asks about.
 *
 * @param jwt null if only claims were given
 */
record AccessTokenArgument(@Nullable Secret jwt, ObjectNode claims) {
    static final String HELP = "A JWT or its claims as JSON: itself, a file, or - for standard input.";

    static AccessTokenArgument read(String argument) {
        String text = Input.readTokenOrJson(argument);
        return text.startsWith("{")
                ? new AccessTokenArgument(null, Input.parseOrFail("the claims", () -> JsonText.parseObject(text)))
                : new AccessTokenArgument(new Secret(text), claimsOf(text));
    }

    /** Decodes the claims of a JWT without verifying its signature. */
    static ObjectNode claimsOf(String jwt) {
        String[] parts = jwt.split("\\.", -1);
        if (parts.length != 3) {
            throw new StartupException("expected a signed JWT, which has three parts that are separated by dots");
        }
        try {
            String payload = new String(Base64.getUrlDecoder().decode(parts[1]), UTF_8);
            return Input.parseOrFail("the JWT's payload", () -> JsonText.parseObject(payload));
        } catch (IllegalArgumentException e) {
            throw new StartupException("the JWT's payload: not base64url");
        }
    }

    /** Adds or replaces claims. If there are any, the JWT no longer describes the access token. */
    AccessTokenArgument with(ObjectNode moreClaims) {
        return moreClaims.isEmpty()
                ? this
                : new AccessTokenArgument(null, claims.deepCopy().setAll(moreClaims));
    }
}
