package io.ssfhub.cli.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Text;
import java.util.ArrayList;
import java.util.List;

/**
 * Prints one JSON object for people, with one field on each line. A nested field has a name such as
 * {@code status.state}. Empty fields are left out.
 */
public final class Details {
    private static final int MAX_NAME_WIDTH = 60;

    private record Line(String name, String value) {}

    private Details() {}

    public static void print(JsonNode object) {
        List<Line> lines = new ArrayList<>();
        collect("", object, lines);
        int width = lines.stream().mapToInt(line -> line.name().length()).max().orElse(0);
        for (Line line : lines) {
            Output.line(line.name() + " ".repeat(width - line.name().length() + 2) + line.value());
        }
    }

    private static void collect(String name, JsonNode value, List<Line> lines) {
        if (value.isObject()) {
            value.forEachEntry((field, child) -> collect(name.isEmpty() ? field : name + "." + field, child, lines));
        } else if (value.isArray() && value.path(0).isContainerNode()) {
            for (int i = 0; i < value.size(); i++) {
                collect(name + "[" + i + "]", value.get(i), lines);
            }
        } else {
            String label = Text.printable(name, MAX_NAME_WIDTH);
            for (JsonNode element : value.isArray() ? value : List.of(value)) {
                for (String text : Column.text(element).lines().toList()) {
                    lines.add(new Line(label, text));
                    label = "";
                }
            }
        }
    }
}
