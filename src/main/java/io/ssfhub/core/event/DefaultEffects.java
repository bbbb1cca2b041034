package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Determines the default effect of an event. The default applies unless an operator has configured another effect. */
public final class DefaultEffects {
    /**
     * Matches numbered assurance levels such as {@code nist-aal2}. They can be compared to find the direction of a
     * change when the transmitter omits {@code change_direction}.
     */
    private static final Pattern NUMBERED_LEVEL = Pattern.compile("(?i)((?:nist-)?[aif]al)(\\d)");

    private DefaultEffects() {}

    /** Returns the default effect of any event. That of a SCIM event depends on whether its subject is a user. */
    public static Effect of(String typeUri, Subject subject, JsonNode data) {
        return EventType.ofUri(typeUri) == null ? ScimEvents.effectOf(typeUri, subject, data) : of(typeUri, data);
    }

    /** Returns whether this is a SCIM event that changes a user's attribute {@code active}, and gives no value. */
    public static boolean isAmbiguousScimEvent(String typeUri, Subject subject, JsonNode data) {
        return EventType.ofUri(typeUri) == null && ScimEvents.isAmbiguous(typeUri, subject, data);
    }

    /** Returns the default effect of an {@link EventType}, and {@code NONE} for any other type. */
    public static Effect of(String typeUri, JsonNode data) {
        EventType type = EventType.ofUri(typeUri);
        if (type == null) {
            return Effect.NONE;
        }
        return switch (type) {
            case SESSION_REVOKED,
                    SESSIONS_REVOKED,
                    TOKENS_REVOKED,
                    CREDENTIAL_COMPROMISE,
                    ACCOUNT_CREDENTIAL_CHANGE_REQUIRED,
                    IDENTIFIER_RECYCLED -> Effect.REVOKE;
            case CREDENTIAL_CHANGE ->
                normalizedField(data, "change_type").equals("create") ? Effect.NONE : Effect.REVOKE;
            case ASSURANCE_LEVEL_CHANGE -> isDecrease(data) ? Effect.REVOKE : Effect.NONE;
            case TOKEN_CLAIMS_CHANGE -> Effect.STALE;
            case ACCOUNT_DISABLED, ACCOUNT_PURGED -> Effect.BLOCK;
            case ACCOUNT_ENABLED -> Effect.UNBLOCK;
            case DEVICE_COMPLIANCE_CHANGE -> ofCompliance(normalizedField(data, "current_status"));
            case RISK_LEVEL_CHANGE, USER_RISK_CHANGE, DEVICE_RISK_CHANGE ->
                RiskLevel.fromEventData(data) == null ? Effect.NONE : Effect.SET_RISK;
            default -> Effect.NONE;
        };
    }

    /** Returns the field of a risk or compliance event whose value cannot be read; null if there is none. */
    public static @Nullable String unreadableField(String typeUri, JsonNode data) {
        EventType type = EventType.ofUri(typeUri);
        if (type == null || of(typeUri, data) != Effect.NONE) {
            return null;
        }
        return switch (type) {
            case DEVICE_COMPLIANCE_CHANGE -> "current_status";
            case RISK_LEVEL_CHANGE, USER_RISK_CHANGE, DEVICE_RISK_CHANGE -> "current_level";
            default -> null;
        };
    }

    private static Effect ofCompliance(String status) {
        return switch (status) {
            case "compliant" -> Effect.UNBLOCK_DEVICE;
            case "not-compliant", "non-compliant", "noncompliant" -> Effect.BLOCK_DEVICE;
            default -> Effect.NONE;
        };
    }

    private static boolean isDecrease(JsonNode data) {
        String direction = normalizedField(data, "change_direction");
        if (!direction.isEmpty()) {
            return direction.equals("decrease");
        }
        Matcher previous = NUMBERED_LEVEL.matcher(normalizedField(data, "previous_level"));
        Matcher current = NUMBERED_LEVEL.matcher(normalizedField(data, "current_level"));
        return previous.matches()
                && current.matches()
                && previous.group(1).equals(current.group(1))
                && current.group(2).compareTo(previous.group(2)) < 0;
    }

    private static String normalizedField(JsonNode data, String field) {
        return FieldTest.normalize(data.path(field));
    }
}
