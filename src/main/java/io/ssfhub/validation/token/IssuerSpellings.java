package io.ssfhub.validation.token;

import static java.util.Objects.requireNonNullElse;

import io.ssfhub.core.event.Identifier;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognizes issuers that differ only in spelling. SETs are still compared exactly, as SSF §4.1.6 requires. */
public final class IssuerSpellings {
    private static final Pattern PARTS = Pattern.compile("(?is)(?:https?://)?([^/]*?)(?::443|:80)?(/.*)?");

    private IssuerSpellings() {}

    /**
     * Returns whether the two are the same apart from a trailing slash, the scheme, a default port, and the letter case
     * of the host name. The path must have the same case, because it often names a tenant.
     */
    public static boolean areEquivalent(String first, String second) {
        return reduce(first).equals(reduce(second));
    }

    private static String reduce(String issuer) {
        Matcher parts = PARTS.matcher(Identifier.normalizeIssuer(issuer));
        return parts.matches()
                ? parts.group(1).toLowerCase(Locale.ROOT) + requireNonNullElse(parts.group(2), "")
                : issuer;
    }
}
