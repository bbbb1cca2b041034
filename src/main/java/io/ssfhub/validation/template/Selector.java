package io.ssfhub.validation.template;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.jayway.jsonpath.Configuration;
import com.jayway.jsonpath.JsonPath;
import com.jayway.jsonpath.Option;
import com.jayway.jsonpath.spi.json.JacksonJsonNodeJsonProvider;
import com.jayway.jsonpath.spi.mapper.JacksonMappingProvider;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.SpellingSuggestions;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Selects values in JSON. Text that begins with {@code $} is a JSONPath, and any other text is a field name. */
public record Selector(String text, @Nullable JsonPath path) {
    private static final Configuration JACKSON_CONFIGURATION = Configuration.builder()
            .jsonProvider(new JacksonJsonNodeJsonProvider())
            .mappingProvider(new JacksonMappingProvider())
            .options(Option.SUPPRESS_EXCEPTIONS)
            .build();

    /** Parses a selector. Throws {@link MalformedException} if it is an invalid JSONPath. */
    public static Selector parse(String text) {
        // The JSONPath library silently ignores an opening bracket at the very end.
        if (text.startsWith("$") && text.endsWith("[")) {
            throw new MalformedException(Text.quoted(text) + " is no JSONPath (its last bracket is not closed)");
        }
        try {
            return new Selector(text, text.startsWith("$") ? JsonPath.compile(text) : null);
        } catch (RuntimeException e) {
            throw new MalformedException(Text.quoted(text) + " is no JSONPath (" + Text.rootCauseMessage(e) + ")");
        }
    }

    /** Returns all non-null matches in order. If the match is an array, returns its elements. */
    public List<JsonNode> all(JsonNode json) {
        return withNulls(json).stream().filter(value -> !value.isNull()).toList();
    }

    List<JsonNode> withNulls(JsonNode json) {
        JsonNode found = find(json);
        return found.isArray()
                ? found.valueStream().toList()
                : found.isMissingNode() || found.isNull() ? List.of() : List.of(found);
    }

    /** Returns the first match, or a missing node if there is none. */
    JsonNode first(JsonNode json) {
        return all(json).stream().findFirst().orElse(MissingNode.getInstance());
    }

    public JsonNode find(JsonNode json) {
        if (path == null) {
            return json.path(text);
        }
        try {
            Object found = path.read(json, JACKSON_CONFIGURATION);
            // A function such as length() returns a plain Java value instead of a JsonNode.
            return found == null
                    ? MissingNode.getInstance()
                    : found instanceof JsonNode node
                            ? node
                            : found instanceof Number
                                    ? Json.parse(found.toString().getBytes(UTF_8))
                                    : TextNode.valueOf(found.toString());
        } catch (RuntimeException e) {
            // A filter can fail on a value of an unexpected type. Treat that as no match.
            return MissingNode.getInstance();
        }
    }

    /** Says why there is no value. For a path of plain names, the text has the first name that the JSON lacks. */
    String describeAbsence(JsonNode json) {
        String absent = "found nothing at " + text;
        if (path != null && !text.matches("\\$\\.[\\w.-]+")) {
            return absent;
        }
        JsonNode parent = json;
        for (String name :
                path == null ? List.of(text) : List.of(text.substring(2).split("\\."))) {
            if (!parent.has(name)) {
                return absent + ", because there is no field " + Text.quoted(name)
                        + SpellingSuggestions.nearest(
                                        name,
                                        parent.propertyStream()
                                                .map(Map.Entry::getKey)
                                                .toList())
                                .map(nearest -> " (did you mean " + Text.quoted(nearest) + "?)")
                                .orElse("");
            }
            parent = parent.get(name);
        }
        return "found an empty value at " + text;
    }

    /** Returns whether the path before the first wildcard or filter leads to an existing, empty array. */
    boolean startsAtEmptyArray(JsonNode json) {
        String start = text.replaceFirst("(\\[[*?]|\\.\\*|\\.\\.).*", "");
        return !start.equals("$") && parse(start).find(json) instanceof ArrayNode array && array.isEmpty();
    }
}
