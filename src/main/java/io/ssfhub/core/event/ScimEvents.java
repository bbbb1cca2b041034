package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what a SCIM provisioning event (RFC 9967 §2.4) says about a user's account. */
final class ScimEvents {
    /** Drafts of the RFC wrote SCIM in capitals, and the earliest put it after "event". */
    private static final Pattern PROVISIONING =
            Pattern.compile("(?i)urn:ietf:params:(?:scim:event|event:scim):prov:([a-z]+)(?::full|:notice)?");

    private static final Pattern ACTIVE =
            Pattern.compile("(?i)(?:urn:ietf:params:scim:schemas:core:2\\.0:User:)?active");

    /** What an event says about the attribute {@code active}. */
    private enum Active {
        NOT_MENTIONED,
        TRUE,
        FALSE,
        /** The attribute was set or removed, and the event does not give a value. */
        UNKNOWN
    }

    private ScimEvents() {}

    static Effect effectOf(String type, Subject subject, JsonNode event) {
        String operation = operationOnUser(type, subject);
        if (operation == null) {
            return Effect.NONE;
        }
        boolean isCreation = operation.equals("create");
        return switch (stateAfter(operation, event)) {
            case TRUE -> Effect.UNBLOCK;
            case FALSE -> Effect.BLOCK;
            // A new user may have the externalId or the email address of a deleted one.
            case NOT_MENTIONED -> isCreation ? Effect.UNBLOCK : Effect.NONE;
            // Ending earlier sign-ins is right after a deactivation, and harmless after a reactivation.
            case UNKNOWN -> isCreation ? Effect.NONE : Effect.REVOKE;
        };
    }

    /** Returns whether the event may be a deactivation or an activation of a user, and does not say which. */
    static boolean isAmbiguous(String type, Subject subject, JsonNode event) {
        String operation = operationOnUser(type, subject);
        return operation != null && stateAfter(operation, event) == Active.UNKNOWN;
    }

    private static @Nullable String operationOnUser(String type, Subject subject) {
        Matcher matcher = PROVISIONING.matcher(type);
        return matcher.matches() && subject.mayBeUser() ? matcher.group(1).toLowerCase(Locale.ROOT) : null;
    }

    private static Active stateAfter(String operation, JsonNode event) {
        return switch (operation) {
            case "activate" -> Active.TRUE;
            case "deactivate", "delete" -> Active.FALSE;
            case "create", "put", "patch" -> activeIn(event);
            default -> Active.NOT_MENTIONED;
        };
    }

    private static Active activeIn(JsonNode event) {
        boolean isListed = event.path("attributes")
                .valueStream()
                .anyMatch(name -> ACTIVE.matcher(name.asText()).matches());
        JsonNode data = event.path("data");
        Active state = inResource(data, isListed ? Active.UNKNOWN : Active.NOT_MENTIONED);
        // RFC 7644 §3.5.2: the operations apply in order, and one without a path holds a part of the resource.
        for (JsonNode operation : ScimSubjects.attribute(data, "Operations")) {
            String path = ScimSubjects.attribute(operation, "path").asText("").strip();
            JsonNode value = ScimSubjects.attribute(operation, "value");
            if (path.isEmpty()) {
                state = inResource(value, state);
            } else if (ACTIVE.matcher(path).matches()) {
                boolean isRemoved =
                        ScimSubjects.attribute(operation, "op").asText().equalsIgnoreCase("remove");
                state = isRemoved ? Active.UNKNOWN : ofValue(value);
            }
        }
        return state;
    }

    private static Active inResource(JsonNode resource, Active ifAbsent) {
        return resource.propertyStream()
                .filter(attribute -> ACTIVE.matcher(attribute.getKey()).matches())
                .map(attribute -> ofValue(attribute.getValue()))
                .findFirst()
                .orElse(ifAbsent);
    }

    /** Some SCIM clients send the boolean as text, such as "False". */
    private static Active ofValue(JsonNode value) {
        return switch (FieldTest.normalize(value)) {
            case "true" -> Active.TRUE;
            case "false" -> Active.FALSE;
            default -> Active.UNKNOWN;
        };
    }
}
