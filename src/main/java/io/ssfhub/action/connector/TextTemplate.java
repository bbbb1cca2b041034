package io.ssfhub.action.connector;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.MalformedException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Text with placeholders in double braces.
 *
 * @param literals the text before each placeholder, and after the last one
 */
record TextTemplate(List<String> literals, List<Placeholder> placeholders) {
    static final String OPEN = "{{";
    private static final String CLOSE = "}}";

    /** Throws {@link MalformedException}. Its message quotes only placeholders, because the rest may be secret. */
    static TextTemplate parse(String text) {
        List<String> literals = new ArrayList<>();
        List<Placeholder> placeholders = new ArrayList<>();
        int from = 0;
        for (int open = text.indexOf(OPEN); open >= 0; open = text.indexOf(OPEN, from)) {
            int close = text.indexOf(CLOSE, open);
            String inner = close < 0 ? OPEN : text.substring(open + OPEN.length(), close);
            if (inner.contains(OPEN)) {
                throw new MalformedException("the {{ at character " + (open + 1) + " is not closed by }}");
            }
            literals.add(text.substring(from, open));
            placeholders.add(Placeholder.parse(inner.strip()));
            from = close + CLOSE.length();
        }
        literals.add(text.substring(from));
        return new TextTemplate(List.copyOf(literals), List.copyOf(placeholders));
    }

    boolean hasJsonPlaceholder() {
        return placeholders.stream().anyMatch(Placeholder::isJson);
    }

    boolean isOnePlaceholder() {
        return literals.equals(List.of("", ""));
    }

    /** Fills in the placeholders. Braces in a value are not read as a placeholder. */
    String render(JsonNode values, UnaryOperator<String> escape) {
        StringBuilder text = new StringBuilder(literals.get(0));
        for (int i = 0; i < placeholders.size(); i++) {
            text.append(escape.apply(placeholders.get(i).text(values))).append(literals.get(i + 1));
        }
        return text.toString();
    }
}
