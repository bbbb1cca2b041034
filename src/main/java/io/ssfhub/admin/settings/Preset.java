package io.ssfhub.admin.settings;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.ssfhub.core.json.Json;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A form for one vendor or one common setup.
 *
 * @param values the settings that make an item one of this preset
 * @param defaults further settings that a new item starts with
 * @param main the paths of the fields to show first. A path that ends in {@code !} is required.
 * @param generate the secret that the hub generates if the form leaves it empty
 * @param steps what to do on the other side. {@code {hub}} stands for the hub's URL, and {@code {name}} for the item's.
 */
@RegisterForReflection
public record Preset(
        String id,
        String title,
        String summary,
        List<String> tags,
        ObjectNode values,
        @Nullable ObjectNode defaults,
        List<String> main,
        @Nullable String generate,
        List<String> steps) {

    public boolean offers(SettingField field) {
        return field.only() == null || !Collections.disjoint(field.only(), tags);
    }

    public boolean requires(SettingField field) {
        return main.contains(field.path() + "!");
    }

    public List<String> mainPaths() {
        return main.stream().map(path -> path.replace("!", "")).toList();
    }

    public ObjectNode initialSettings() {
        return (defaults == null ? Json.object() : defaults.deepCopy()).setAll(values.deepCopy());
    }

    public List<String> stepsFor(String hubUrl, String name) {
        return steps.stream()
                .map(step -> step.replace("{hub}", hubUrl).replace("{name}", name))
                .toList();
    }

    boolean matches(ObjectNode settings) {
        return contains(settings, values);
    }

    private static boolean contains(JsonNode actual, JsonNode wanted) {
        return wanted.isObject()
                ? actual.isObject()
                        && wanted.propertyStream()
                                .allMatch(field -> contains(actual.path(field.getKey()), field.getValue()))
                : wanted.equals(actual);
    }
}
