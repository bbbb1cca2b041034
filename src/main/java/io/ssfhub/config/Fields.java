package io.ssfhub.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.event.Json;
import io.ssfhub.event.MalformedException;
import io.ssfhub.event.Text;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads an object that a person wrote, in YAML or in a request, and names the field and what was expected when it
 * cannot. Callers use the snake_case names of the API; in YAML the same fields are kebab-case.
 */
public final class Fields {
    private final JsonNode object;
    private final String prefix;
    private final boolean kebabCase;

    private Fields(JsonNode object, String path, boolean kebabCase) {
        if (!object.isObject()) {
            throw new InvalidFieldException(path, "expected an object with fields, found " + typeOf(object));
        }
        this.object = object;
        this.prefix = path.isEmpty() ? "" : path + ".";
        this.kebabCase = kebabCase;
    }

    public static Fields ofJson(ObjectNode body) {
        return new Fields(body, "", false);
    }

    public static Fields ofYaml(JsonNode mapping, String path) {
        return new Fields(mapping, path, true);
    }

    /** Call this first: a misspelt field is better reported as misspelt than as missing. */
    public Fields allowOnly(String... fields) {
        List<String> known = Stream.of(fields).map(this::spelling).toList();
        for (String name : names()) {
            if (!known.contains(name)) {
                throw new InvalidFieldException(
                        prefix + Text.printable(name, 60), Spelling.unknown("field", name, known));
            }
        }
        return this;
    }

    public List<String> names() {
        return object.propertyStream().map(Map.Entry::getKey).toList();
    }

    public boolean has(String field) {
        return object.hasNonNull(spelling(field));
    }

    public JsonNode raw(String field) {
        return object.path(spelling(field));
    }

    public Fields object(String field) {
        return new Fields(raw(field), path(field), kebabCase);
    }

    public @Nullable String text(String field) {
        return has(field) ? textOf(raw(field), field) : null;
    }

    public String requiredText(String field, String expected) {
        String text = text(field);
        if (text == null) {
            throw invalid(field, "is missing; expected " + expected);
        }
        return text;
    }

    /** One text or a list of them; empty when the field is absent. */
    public List<String> texts(String field) {
        JsonNode value = raw(field);
        if (value.isArray()) {
            return value.valueStream()
                    .map(element -> textOf(element, field))
                    .distinct()
                    .toList();
        }
        return has(field) ? List.of(textOf(value, field)) : List.of();
    }

    public boolean flag(String field) {
        if (!has(field)) {
            return false;
        }
        return switch (raw(field).asText().strip().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw invalid(field, "expected true or false");
        };
    }

    /** One of an enum's constants, in any letter case and with either word divider. */
    public <E extends Enum<E>> @Nullable E choice(String field, Class<E> type, Function<E, String> label) {
        String text = text(field);
        return text == null ? null : parsed(field, text, chosen -> Spelling.choose(chosen, type, label));
    }

    /** Applies a parser that throws {@link MalformedException}, and blames the field. */
    public <T> T parsed(String field, String text, Function<String, T> parser) {
        try {
            return parser.apply(text);
        } catch (MalformedException e) {
            throw invalid(field, e.getMessage());
        }
    }

    public InvalidFieldException invalid(String field, String problem) {
        return new InvalidFieldException(path(field), problem);
    }

    /** A field's name as the writer of this object spells it. */
    public String spelling(String field) {
        return kebabCase ? field.replace('_', '-') : field;
    }

    private String path(String field) {
        return prefix + Text.printable(spelling(field), 200);
    }

    private String textOf(JsonNode value, String field) {
        if (!value.isTextual() || value.textValue().isBlank()) {
            throw invalid(field, "expected text, found " + typeOf(value));
        }
        String text = value.textValue().strip();
        if (!Text.isPrintable(text)) {
            throw invalid(field, "holds a line break or an invisible character");
        }
        return text;
    }

    private static String typeOf(JsonNode value) {
        return switch (value.getNodeType()) {
            case MISSING, NULL -> "nothing";
            case STRING -> value.textValue().isBlank() ? "empty text" : "text";
            case ARRAY -> "a list";
            case OBJECT -> "an object";
            default -> "a " + Json.label(value.getNodeType());
        };
    }
}
