package io.ssfhub.action.connector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/**
 * A JSON document whose strings have placeholders. Values are put into the parsed document, which is then serialized,
 * so no value can change the document's structure.
 */
final class BodyTemplate {
    private static final int MAX_CHARACTERS = 32_768;
    private static final Pattern UNQUOTED_PLACEHOLDER = Pattern.compile("(\"\\s*:|\\[)\\s*\\{\\{");
    private static final Pattern NUMBER_OR_BOOLEAN = Pattern.compile("true|false|-?(0|[1-9]\\d{0,14})(\\.\\d+)?");

    private final JsonNode document;
    private final MarkupEscape escape;
    private final Map<String, TextTemplate> byPointer = new LinkedHashMap<>();

    /** Throws {@link MalformedException} if the template is invalid. */
    BodyTemplate(String json, MarkupEscape escape) {
        this.document = parse(json);
        this.escape = escape;
        mapStrings(document, "", (pointer, text) -> {
            byPointer.put(pointer, parseString(pointer, text, escape));
            return TextNode.valueOf(text);
        });
    }

    /** The hub reads every value in YAML as text, so {@code count: 3} would silently be sent as a string. */
    static JsonNode requireUnambiguous(JsonNode fields) {
        return mapStrings(fields, "", (pointer, text) -> {
            if (NUMBER_OR_BOOLEAN.matcher(text).matches()) {
                throw errorAt(
                        pointer,
                        "this may be meant as text, or as a number or boolean; give the whole body as JSON in one"
                                + " string, as with 'body: |' in YAML");
            }
            return TextNode.valueOf(text);
        });
    }

    private static JsonNode parse(String json) {
        if (json.length() > MAX_CHARACTERS) {
            throw new MalformedException("expected at most " + MAX_CHARACTERS + " characters, found " + json.length());
        }
        try {
            return json.startsWith("[") ? Json.parse(json.getBytes(UTF_8)) : Json.parseObject(json);
        } catch (MalformedException e) {
            throw new MalformedException("is " + e.getMessage()
                    + (UNQUOTED_PLACEHOLDER.matcher(json).find() ? "; a placeholder goes inside quotes" : ""));
        }
    }

    private static TextTemplate parseString(String pointer, String text, MarkupEscape escape) {
        TextTemplate template;
        try {
            template = TextTemplate.parse(text);
        } catch (MalformedException e) {
            throw errorAt(pointer, e.getMessage());
        }
        if (template.hasJsonPlaceholder() && !template.isOnePlaceholder()) {
            throw errorAt(pointer, "a json placeholder must be the whole string");
        }
        if (template.hasJsonPlaceholder() && escape != MarkupEscape.NONE) {
            throw errorAt(
                    pointer, "a json placeholder cannot be escaped for " + Json.label(escape) + "; remove 'json'");
        }
        return template;
    }

    private static MalformedException errorAt(String pointer, String problem) {
        return new MalformedException("at " + Text.quoted(pointer) + ": " + problem);
    }

    List<TextTemplate> strings() {
        return List.copyOf(byPointer.values());
    }

    String render(JsonNode values) {
        return Json.write(mapStrings(document, "", (pointer, text) -> {
            TextTemplate template = requireNonNull(byPointer.get(pointer));
            return template.hasJsonPlaceholder()
                    ? template.placeholders().get(0).json(values)
                    : TextNode.valueOf(template.render(values, escape::apply));
        }));
    }

    /** Copies JSON, and replaces each string by a function of its JSON Pointer and its text. */
    private static JsonNode mapStrings(JsonNode node, String pointer, BiFunction<String, String, JsonNode> replace) {
        if (node.isObject()) {
            ObjectNode copy = Json.object();
            node.forEachEntry((name, value) -> {
                String child = pointer + "/" + name.replace("~", "~0").replace("/", "~1");
                if (name.contains(TextTemplate.OPEN)) {
                    throw errorAt(child, "a field's name cannot have a placeholder");
                }
                copy.set(name, mapStrings(value, child, replace));
            });
            return copy;
        }
        if (node.isArray()) {
            ArrayNode copy = Json.array();
            node.forEach(element -> copy.add(mapStrings(element, pointer + "/" + copy.size(), replace)));
            return copy;
        }
        return node.isTextual() ? replace.apply(pointer, node.textValue()) : node;
    }
}
