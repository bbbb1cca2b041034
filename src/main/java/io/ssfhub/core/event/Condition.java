package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.MalformedException;
import java.util.List;
import java.util.stream.Stream;

/**
 * A condition on an event's data, such as {@code {credential_type: password}}. Effects, action rules and templates all
 * use it. The syntax is documented in docs/reference/conditions.md.
 */
public final class Condition {
    public static final Condition ALWAYS = new Condition(List.of(List.of()));

    private static final int MAX_FIELDS = 100;

    /** The result of a test, in the order of three-valued logic: "and" is the minimum, and "or" is the maximum. */
    public enum Result {
        NOT_MET,
        /** The result depends on a field that the data lacks. The caller chooses what is safe. */
        UNDECIDED,
        MET
    }

    /** The condition is met if all tests of any one alternative are. */
    private final List<List<FieldTest>> alternatives;

    private Condition(List<List<FieldTest>> alternatives) {
        this.alternatives = alternatives;
    }

    /** Parses an object of field tests, or a list of such objects. Throws {@link MalformedException} if invalid. */
    public static Condition parse(JsonNode json) {
        List<JsonNode> objects = json.isArray() ? json.valueStream().toList() : List.of(json);
        if (objects.isEmpty() || objects.stream().anyMatch(object -> !object.isObject() || object.isEmpty())) {
            throw new MalformedException(
                    "expected fields and their values, such as {credential_type: password}, or a list of such objects");
        }
        if (objects.stream().mapToInt(JsonNode::size).sum() > MAX_FIELDS) {
            throw new MalformedException("expected at most " + MAX_FIELDS + " fields");
        }
        return new Condition(objects.stream()
                .map(object -> object.propertyStream()
                        .map(field -> FieldTest.parse(field.getKey(), field.getValue()))
                        .toList())
                .toList());
    }

    public Result test(JsonNode data) {
        Result best = Result.NOT_MET;
        for (List<FieldTest> tests : alternatives) {
            Result result = testAll(tests, data);
            best = result.compareTo(best) > 0 ? result : best;
        }
        return best;
    }

    private static Result testAll(List<FieldTest> tests, JsonNode data) {
        Result worst = Result.MET;
        for (FieldTest test : tests) {
            Result result = test.test(data);
            worst = result.compareTo(worst) < 0 ? result : worst;
        }
        return worst;
    }

    /** Returns the fields that leave the condition undecided; none if it is decided. */
    public Stream<String> missingFields(JsonNode data) {
        return test(data) != Result.UNDECIDED
                ? Stream.empty()
                : alternatives.stream()
                        .filter(tests -> testAll(tests, data) == Result.UNDECIDED)
                        .flatMap(List::stream)
                        .filter(test -> test.test(data) == Result.UNDECIDED)
                        .map(FieldTest::path)
                        .distinct();
    }
}
