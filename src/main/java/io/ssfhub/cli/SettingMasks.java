package io.ssfhub.cli;

import io.ssfhub.platform.config.Secret;
import java.util.regex.Pattern;

/**
 * Masks the secrets in a setting's text. The rules go by the form of the name and the value, so that they also cover
 * the settings of Kafka and Quarkus. In doubt, they mask.
 */
final class SettingMasks {
    private static final Pattern SECRET_NAME =
            Pattern.compile("(?i)secret|pass|pwd|token|key|credential|jaas|header|authorization|user.?info");
    private static final Pattern SECRET_ASSIGNMENT = Pattern.compile("(?i)(secret|pass|pwd|token|key)\\w*\\s*=");

    private static final Pattern URL = Pattern.compile("(jdbc:)?\\w+://");

    private SettingMasks() {}

    static String mask(String name, String value) {
        int query = value.indexOf('?');
        // With an @ after the ?, either character may be part of a password.
        if (SECRET_NAME.matcher(name).find() || (query >= 0 && value.lastIndexOf('@') > query)) {
            return Secret.MASK;
        }
        // Only a URL has a password before its @ and after its ?. Elsewhere an assignment may contain either.
        if (!URL.matcher(value).lookingAt() && SECRET_ASSIGNMENT.matcher(value).find()) {
            return Secret.MASK;
        }
        String masked = value.replaceFirst("(?s)^((?:jdbc:)?\\w+://)?.*@", "$1" + Secret.MASK + "@")
                .replaceFirst("(?s)\\?.*", "?" + Secret.MASK);
        return SECRET_ASSIGNMENT.matcher(masked).find() ? Secret.MASK : masked;
    }
}
