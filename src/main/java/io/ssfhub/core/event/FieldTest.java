package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.event.Condition.Result;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Condition} requires of one field.
 *
 * @param accepted normalized values, of which the field must have one; empty to accept any
 * @param excluded normalized values, of which the field must have none
 * @param present null if an absent field leaves the test undecided
 */
record FieldTest(
        String path,
        Set<String> accepted,
        Set<String> excluded,
        @Nullable BigDecimal atLeast,
        @Nullable BigDecimal atMost,
        @Nullable Boolean present) {
    private static final int MAX_PATH_LENGTH = 200;
    private static final List<String> OPERATORS = List.of("is", "not", "at_least", "at_most", "present");
    private static final Pattern NOT_A_PATH = Pattern.compile("[\\[\\]*()=]|^\\.|\\.\\.|\\.$|^\\$?$");

    /** The digits and the exponent are limited, because very large numbers would make a comparison slow. */
    private static final Pattern NUMBER = Pattern.compile("[+-]?\\d{1,40}(\\.\\d{1,40})?([eE][+-]?\\d{1,3})?");

    static FieldTest parse(String field, JsonNode expected) {
        String path = field.startsWith("$.") ? field.substring(2) : field;
        try {
            if (path.length() > MAX_PATH_LENGTH
                    || !Text.isPrintable(path)
                    || NOT_A_PATH.matcher(path).find()) {
                throw new MalformedException("expected a field's name, or names joined by dots");
            }
            return expected.isObject()
                    ? withOperators(path, expected)
                    : new FieldTest(path, values(expected), Set.of(), null, null, null);
        } catch (MalformedException e) {
            throw new MalformedException(Text.quoted(field) + ": " + e.getMessage());
        }
    }

    private static FieldTest withOperators(String path, JsonNode written) {
        var operators = Json.object();
        written.forEachEntry((name, value) -> {
            if (!OPERATORS.contains(name.replace('-', '_'))) {
                throw new MalformedException("expected one of " + String.join(", ", OPERATORS) + ", found "
                        + Text.quoted(name) + "; for a nested field, write " + Text.quoted(path + "." + name));
            }
            if (operators.replace(name.replace('-', '_'), value) != null) {
                throw new MalformedException(name + " is given twice");
            }
        });
        if (operators.isEmpty()) {
            throw new MalformedException("expected a value, or one of " + String.join(", ", OPERATORS));
        }
        String present = operators.has("present") ? normalize(operators.get("present")) : null;
        if (present != null && !present.equals("true") && !present.equals("false")) {
            throw new MalformedException("present: expected true or false");
        }
        if ("false".equals(present) && operators.size() > 1) {
            throw new MalformedException("an absent field has no value to test; use a list for alternatives");
        }
        BigDecimal atLeast = limit(operators, "at_least");
        BigDecimal atMost = limit(operators, "at_most");
        if (atLeast != null && atMost != null && atLeast.compareTo(atMost) > 0) {
            throw new MalformedException("at_least is above at_most, so no value can match");
        }
        return new FieldTest(
                path,
                operators.has("is") ? values(operators.get("is")) : Set.of(),
                operators.has("not") ? values(operators.get("not")) : Set.of(),
                atLeast,
                atMost,
                present == null ? null : Boolean.valueOf(present));
    }

    private static Set<String> values(JsonNode written) {
        List<JsonNode> values = written.isArray() ? written.valueStream().toList() : List.of(written);
        if (values.isEmpty() || values.stream().anyMatch(value -> value.isContainerNode() || isEmpty(value))) {
            throw new MalformedException(
                    "expected a value or a list of values; to test for an absent field, write {present: false}");
        }
        return values.stream().map(FieldTest::normalize).collect(Collectors.toUnmodifiableSet());
    }

    private static @Nullable BigDecimal limit(JsonNode operators, String name) {
        BigDecimal limit = number(operators.path(name));
        if (limit == null && operators.has(name)) {
            throw new MalformedException(name + ": expected a number");
        }
        return limit;
    }

    private static @Nullable BigDecimal number(JsonNode value) {
        String text = value.asText().strip();
        return NUMBER.matcher(text).matches() ? new BigDecimal(text) : null;
    }

    /** Senders differ in letter case, and in hyphens and underscores, even for the values that CAEP defines. */
    static String normalize(JsonNode value) {
        return value.asText("").strip().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static boolean isEmpty(JsonNode value) {
        return value.isMissingNode()
                || value.isNull()
                || (value.isTextual() && value.textValue().isBlank());
    }

    Result test(JsonNode data) {
        List<JsonNode> found = new ArrayList<>(1);
        collect(data, path, found);
        boolean comparesValues = !accepted.isEmpty() || !excluded.isEmpty() || atLeast != null || atMost != null;
        List<JsonNode> values = found.stream()
                .flatMap(value -> value.isArray() ? value.valueStream() : Stream.of(value))
                .filter(value -> !isEmpty(value) && !(comparesValues && value.isContainerNode()))
                .toList();
        if (values.isEmpty()) {
            return present == null ? Result.UNDECIDED : present ? Result.NOT_MET : Result.MET;
        }
        List<String> texts = values.stream().map(FieldTest::normalize).toList();
        if (Boolean.FALSE.equals(present)
                || (!accepted.isEmpty() && Collections.disjoint(accepted, texts))
                || !Collections.disjoint(excluded, texts)) {
            return Result.NOT_MET;
        }
        if (atLeast == null && atMost == null) {
            return Result.MET;
        }
        List<BigDecimal> numbers =
                values.stream().map(FieldTest::number).filter(Objects::nonNull).toList();
        return numbers.isEmpty()
                ? Result.UNDECIDED
                : numbers.stream().anyMatch(this::isInRange) ? Result.MET : Result.NOT_MET;
    }

    private boolean isInRange(BigDecimal number) {
        return (atLeast == null || number.compareTo(atLeast) >= 0) && (atMost == null || number.compareTo(atMost) <= 0);
    }

    /** A dot leads into an object, or into each object of an array. It may also be part of a name, as in a URI. */
    private static void collect(JsonNode node, String path, List<JsonNode> found) {
        if (node.isArray()) {
            node.forEach(element -> collect(element, path, found));
        } else if (node.isObject()) {
            if (!isEmpty(node.path(path))) {
                found.add(node.get(path));
            }
            for (int dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
                collect(node.path(path.substring(0, dot)), path.substring(dot + 1), found);
            }
        }
    }
}
