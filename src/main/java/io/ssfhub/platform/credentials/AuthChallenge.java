package io.ssfhub.platform.credentials;

import static java.util.Objects.requireNonNullElse;

import io.ssfhub.core.json.Json;
import io.ssfhub.platform.httpclient.OutboundResponse;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a response's {@code WWW-Authenticate} header (RFC 6750 §3, RFC 9449 §9, RFC 9728 §5.1).
 * {@code errors} also includes the error code in a JSON body.
 */
public record AuthChallenge(
        Set<String> errors, List<String> scopes, @Nullable String resourceMetadata, boolean offersDpop) {
    private static final Pattern DPOP_SCHEME = Pattern.compile("(?i)(^|,)\\s*+DPoP(\\s|,|$)");
    private static final Pattern PARAMETER =
            Pattern.compile("([\\w-]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^\\s,\"]++))");

    public static AuthChallenge from(OutboundResponse response) {
        Set<String> errors = new HashSet<>(Json.texts(response.jsonIfAny().path("error")));
        List<String> scopes = new ArrayList<>();
        String resourceMetadata = null;
        String header = String.join(", ", response.headers().getAll("WWW-Authenticate"));
        Matcher parameter = PARAMETER.matcher(header);
        while (parameter.find()) {
            String value =
                    requireNonNullElse(parameter.group(2), parameter.group(3)).replaceAll("\\\\(.)", "$1");
            switch (parameter.group(1).toLowerCase(Locale.ROOT)) {
                case "error" -> errors.add(value);
                case "scope" ->
                    Stream.of(value.split(" +"))
                            .filter(scope -> !scope.isEmpty())
                            .forEach(scopes::add);
                case "resource_metadata" -> resourceMetadata = value;
                default -> {}
            }
        }
        return new AuthChallenge(
                errors,
                scopes.stream().distinct().toList(),
                resourceMetadata,
                DPOP_SCHEME.matcher(header).find());
    }

    public boolean isInsufficientScope() {
        return errors.contains("insufficient_scope");
    }

    boolean requiresDpopNonce() {
        return errors.contains("use_dpop_nonce");
    }
}
