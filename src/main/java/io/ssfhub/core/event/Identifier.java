package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Json;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One identifier of a subject, such as an email address, normalized so that identifiers can be compared.
 *
 * @param issuer the issuer within which the value is unique; empty for a globally unique identifier
 */
public record Identifier(Kind kind, String issuer, String value) {
    private static final int MAX_ADDRESS_LENGTH = 320;
    private static final Pattern PHONE_NUMBER = Pattern.compile("\\+[\\d\\s().-]{4,}");
    private static final Pattern PHONE_PUNCTUATION = Pattern.compile("[\\s().-]");

    private static final int UUID_LENGTH = 36;
    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Pattern ADDRESS_URI = Pattern.compile("(?i)(?:acct|mailto):([^?]+@[^?]+)");
    private static final Pattern MAILBOX = Pattern.compile("([^<>]*+)<([^<>@\\s]++@[^<>@\\s]++)>\\s*+");

    /** The kind of an identifier. Subject formats that are compared in the same way have the same kind. */
    public enum Kind {
        EMAIL,
        PHONE_NUMBER,
        ISS_SUB,
        OPAQUE,
        /** The ID of a JWT or of a SAML assertion. */
        TOKEN,
        /** Used for the subject formats {@code account}, {@code did} and {@code uri}. */
        URI
    }

    public Identifier {
        issuer = normalizeIssuer(issuer);
        value = normalizeValue(kind, value);
    }

    public static String normalizeIssuer(String issuer) {
        return issuer.endsWith("/") ? issuer.substring(0, issuer.length() - 1) : issuer;
    }

    public static String normalizeValue(Kind kind, String value) {
        return switch (kind) {
            case EMAIL -> value.strip().toLowerCase(Locale.ROOT);
            case PHONE_NUMBER -> PHONE_PUNCTUATION.matcher(value).replaceAll("");
            default -> value;
        };
    }

    /**
     * Returns the email address in {@code Alice <alice@example.com>} (RFC 5322 §3.4). Other text is returned unchanged,
     * and so is a name that contains a different address, because either address could be meant.
     */
    public static String withoutDisplayName(String text) {
        Matcher mailbox = text.indexOf('<') < 0 ? null : MAILBOX.matcher(text);
        if (mailbox == null || !mailbox.matches()) {
            return text;
        }
        String name = mailbox.group(1).replace('"', ' ').strip();
        return !name.contains("@") || name.equalsIgnoreCase(mailbox.group(2)) ? mailbox.group(2) : text;
    }

    /** Returns the identifier as one string. {@code #} is a safe separator, because an issuer URL has no fragment. */
    public String key() {
        return Json.label(kind) + ":" + (issuer.isEmpty() ? "" : issuer + "#") + value;
    }

    /**
     * Returns the forms in which a token may hold this identifier: its value, a UUID in lower case (RFC 9562 §4), and
     * the email address that it contains.
     */
    public List<String> spellings() {
        Identifier address = containedAddress();
        String other = address != null ? address.value : lowerCaseIfUuid(value);
        return other.equals(value) ? List.of(value) : List.of(value, other);
    }

    /** Returns the email address in an ID that consists of one, or in an {@code acct:} or {@code mailto:} URI. */
    public @Nullable Identifier containedAddress() {
        if (isEmailOrPhone() || kind == Kind.TOKEN || value.indexOf('@') < 0) {
            return null;
        }
        Matcher uri = ADDRESS_URI.matcher(value);
        if (uri.matches()) {
            return new Identifier(Kind.EMAIL, "", uri.group(1));
        }
        return kind == Kind.URI ? null : new Identifier(Kind.EMAIL, "", value);
    }

    public static String lowerCaseIfUuid(String value) {
        String lowerCase = value.length() == UUID_LENGTH ? value.toLowerCase(Locale.ROOT) : value;
        return !lowerCase.equals(value) && isUuid(value) ? lowerCase : value;
    }

    private static boolean isUuid(String value) {
        return UUID.matcher(value).matches();
    }

    /** Whether the value names the same entity under every issuer and in every tenant. */
    public boolean isGloballyUnique() {
        return isEmailOrPhone() || isUuid(value);
    }

    /** Returns the user's ID if this is the path of a SCIM user, such as {@code /Users/42}. */
    public @Nullable String scimUserId() {
        return kind == Kind.OPAQUE ? ScimSubjects.userIdIn(value) : null;
    }

    public boolean isEmailOrPhone() {
        return kind == Kind.EMAIL || kind == Kind.PHONE_NUMBER;
    }

    /** Parses text that looks like an email address or a phone number. Returns null for any other text. */
    public static @Nullable Identifier parseEmailOrPhone(String text) {
        if (text.contains("@")) {
            return new Identifier(Kind.EMAIL, "", withoutDisplayName(text));
        }
        return PHONE_NUMBER.matcher(text.strip()).matches() ? new Identifier(Kind.PHONE_NUMBER, "", text) : null;
    }

    /**
     * Returns the values to search for when a user enters this text: the text itself and, for an email address or a
     * phone number, its normalized form.
     */
    public static List<String> searchValuesOf(String text) {
        Identifier address = parseEmailOrPhone(text);
        return address == null ? List.of(text) : List.of(text, address.value());
    }

    /**
     * Returns the new email address or phone number in an identifier-changed event (RISC §2.5). Returns null for other
     * event types, and when the event has no usable new value.
     */
    public static @Nullable Identifier newIdentifierIn(String type, JsonNode data) {
        String value = EventType.ofUri(type) == EventType.IDENTIFIER_CHANGED
                ? Json.text(data, data.has("new-value") ? "new-value" : "new_value")
                : null;
        return value == null || value.length() > MAX_ADDRESS_LENGTH ? null : parseEmailOrPhone(value);
    }
}
