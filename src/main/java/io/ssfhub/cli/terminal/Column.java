package io.ssfhub.cli.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.StringJoiner;
import java.util.function.Function;

/** A column of a {@link Table}: its heading, and how to get its text from a row. */
public record Column(String heading, Function<JsonNode, String> cell) {
    /** A column with the value at a JSON pointer. */
    public static Column of(String heading, String pointer) {
        return new Column(heading, row -> text(row.at(pointer)));
    }

    /** A column with the RFC 3339 time at a JSON pointer, without the fraction of a second. */
    public static Column time(String heading, String pointer) {
        return new Column(heading, row -> text(row.at(pointer)).replaceFirst("\\.\\d+Z$", "Z"));
    }

    /** Returns a value as a person would write it. Null is empty, and a list is separated by commas. */
    public static String text(JsonNode value) {
        if (!value.isArray()) {
            return value.isObject() ? JsonText.compact(value) : value.asText("");
        }
        StringJoiner elements = new StringJoiner(", ");
        value.forEach(element -> elements.add(text(element)));
        return elements.toString();
    }
}
