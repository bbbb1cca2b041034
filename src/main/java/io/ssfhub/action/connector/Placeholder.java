package io.ssfhub.action.connector;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.SpellingSuggestions;
import io.ssfhub.validation.template.Selector;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What stands between double braces in a webhook's template: a field of the event, or a JSONPath into it.
 *
 * @param isJson whether the value keeps its JSON type; otherwise it becomes text
 */
record Placeholder(String path, Selector selector, boolean isJson) {
    /** Slack's text objects hold no more. */
    private static final int MAX_CHARACTERS = 3000;

    private static final String JSON_PREFIX = "json ";
    private static final Pattern FIRST_NAME = Pattern.compile("\\$(?:\\.|\\[')(\\w+).*");
    private static final List<String> FIELDS = List.of(
            "id",
            "delivery_id",
            "source",
            "issuer",
            "jti",
            "txn",
            "type",
            "type_name",
            "subject",
            "subject_key",
            "effect",
            "observe_only",
            "all_sessions",
            "token_issuers",
            "occurred_at",
            "issued_at",
            "received_at",
            "data");

    /** Returns the object that placeholders select from. It does not have the signed SET. */
    static ObjectNode values(ObjectNode event, UUID deliveryId) {
        String type = event.path("type").asText();
        EventType known = EventType.ofUri(type);
        return event.deepCopy()
                .retain(FIELDS)
                .put("delivery_id", deliveryId.toString())
                .put("type_name", known == null ? type : known.shortName());
    }

    /** Throws {@link MalformedException} if the path is invalid, or begins with a field that no event has. */
    static Placeholder parse(String text) {
        boolean isJson = text.startsWith(JSON_PREFIX);
        String path = isJson ? text.substring(JSON_PREFIX.length()).strip() : text;
        Selector selector = Selector.parse(path);
        Matcher first = FIRST_NAME.matcher(path);
        if (first.matches()) {
            requireField(first.group(1));
        } else if (!path.startsWith("$")) {
            if (path.contains(".")) {
                throw new MalformedException("a path begins with $, as in " + Text.quoted("$." + path));
            }
            requireField(path);
        }
        return new Placeholder(path, selector, isJson);
    }

    private static void requireField(String name) {
        if (!FIELDS.contains(name)) {
            throw new MalformedException(
                    Text.quoted(name) + ": " + SpellingSuggestions.unknownNameMessage("field", name, FIELDS));
        }
    }

    JsonNode json(JsonNode values) {
        JsonNode found = selector.find(values);
        return found.isMissingNode() ? NullNode.getInstance() : found;
    }

    /** Returns the matches as text, separated by commas. The text is empty if there is none. */
    String text(JsonNode values) {
        String text = selector.all(values).stream()
                .map(value -> value.isTextual() ? value.textValue() : Json.write(value))
                .collect(Collectors.joining(", "));
        return text.codePointCount(0, text.length()) <= MAX_CHARACTERS
                ? text
                : text.substring(0, text.offsetByCodePoints(0, MAX_CHARACTERS - 3)) + "...";
    }
}
