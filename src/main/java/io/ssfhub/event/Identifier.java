package io.ssfhub.event;

import java.util.Locale;
import java.util.regex.Pattern;

/**
 * One name of a principal, in the form in which names are compared.
 *
 * @param issuer under whom the value has its meaning; empty for a name that means the same everywhere
 */
public record Identifier(Kind kind, String issuer, String value) {
    private static final Pattern PHONE_PUNCTUATION = Pattern.compile("[\\s().-]");

    /** Subject formats that are compared alike share a kind. */
    public enum Kind {
        EMAIL,
        PHONE_NUMBER,
        ISS_SUB,
        OPAQUE,
        /** A JWT's or a SAML assertion's id. */
        TOKEN,
        /** The formats account, did and uri. */
        URI
    }

    public Identifier {
        issuer = comparableIssuer(issuer);
        value = comparableValue(kind, value);
    }

    public static String comparableIssuer(String issuer) {
        return issuer.endsWith("/") ? issuer.substring(0, issuer.length() - 1) : issuer;
    }

    public static String comparableValue(Kind kind, String value) {
        return switch (kind) {
            case EMAIL -> value.strip().toLowerCase(Locale.ROOT);
            case PHONE_NUMBER -> PHONE_PUNCTUATION.matcher(value).replaceAll("");
            default -> value;
        };
    }

    /** An issuer has no fragment, so {@code #} divides it from the value. */
    public String key() {
        return Json.label(kind) + ":" + (issuer.isEmpty() ? "" : issuer + "#") + value;
    }
}
