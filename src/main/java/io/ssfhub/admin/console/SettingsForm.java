package io.ssfhub.admin.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.ssfhub.admin.settings.Preset;
import io.ssfhub.admin.settings.SettingField;
import io.ssfhub.admin.settings.SettingField.FieldType;
import io.ssfhub.admin.settings.SettingsCatalog;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.rest.Requests;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns an item's settings into a form, and a posted form back into settings. A field that the operator has not changed
 * keeps its stored value, and so does a setting that the form does not offer.
 */
public final class SettingsForm {
    /** The prefix of the checkbox that removes a stored secret. */
    private static final String REMOVE = "remove.";

    /**
     * One control of the form.
     *
     * @param value never a secret. For a list, the values that are not among the options.
     * @param hasSecret whether a secret is stored, which stays if the control is left empty
     */
    public record Control(
            SettingField field,
            String type,
            String value,
            List<Choice> options,
            boolean required,
            boolean hasSecret,
            boolean isGenerated) {}

    public record Choice(String value, boolean selected) {}

    private final Preset preset;
    private final ObjectNode settings;
    private final List<SettingField> fields;
    private final Function<SettingField, List<String>> options;
    private final @Nullable Function<String, List<String>> typed;

    /** {@code typed} returns the posted values of a field. It is null if no form was posted. */
    SettingsForm(
            SettingsCatalog catalog,
            Preset preset,
            ObjectNode settings,
            Function<SettingField, List<String>> options,
            @Nullable Function<String, List<String>> typed) {
        this.preset = preset;
        this.settings = settings;
        this.fields = catalog.fields().stream()
                .filter(field -> preset.offers(field)
                        || (!List.of().equals(field.only())
                                && !storedValue(field).isMissingNode()))
                .toList();
        this.options = options;
        this.typed = typed;
    }

    public List<Control> main() {
        return preset.mainPaths().stream()
                .flatMap(path -> fields.stream().filter(field -> field.path().equals(path)))
                .map(this::control)
                .toList();
    }

    public List<Control> more() {
        return fields.stream()
                .filter(field -> !preset.mainPaths().contains(field.path()))
                .map(this::control)
                .toList();
    }

    public boolean isAmongMore(String path) {
        return !preset.mainPaths().contains(path)
                && fields.stream().anyMatch(field -> field.path().equals(path));
    }

    public ObjectNode json() {
        return settings;
    }

    /** Returns the label of the field at this path. */
    Optional<String> labelOf(String path) {
        return fields.stream()
                .filter(field -> field.path().equals(path))
                .map(SettingField::label)
                .findFirst();
    }

    /** Returns the settings with the posted changes. */
    ObjectNode read() {
        Function<String, List<String>> posted = requireNonNull(typed);
        ObjectNode changed = settings.deepCopy();
        for (SettingField field : fields) {
            List<String> values = split(field, posted.apply(field.path()));
            boolean isKept = field.secret()
                    ? values.isEmpty() && posted.apply(REMOVE + field.path()).isEmpty()
                    : Set.copyOf(values).equals(Set.copyOf(storedTexts(field)));
            if (!isKept) {
                ObjectNode parent = changed.withObject(field.pointer().head());
                String name = field.pointer().last().getMatchingProperty();
                if (values.isEmpty()) {
                    parent.remove(name);
                } else {
                    parent.set(name, Requests.field(field.path(), values, given -> parse(field, given)));
                }
                changed.removeIf(value -> value.isObject() && value.isEmpty());
            }
        }
        return fields.stream()
                        .anyMatch(field -> isGenerated(field)
                                && changed.at(field.pointer()).isMissingNode())
                ? changed.put("generate", preset.generate())
                : changed;
    }

    private static JsonNode parse(SettingField field, List<String> values) {
        String text = values.get(0);
        return switch (field.typeOrText()) {
            case TEXT, MULTILINE, CHOICE, FLAG -> TextNode.valueOf(text);
            case LIST -> values.size() == 1 && text.equals("true") ? TextNode.valueOf(text) : Json.array(values);
            case NUMBER -> text.matches("\\d{1,9}") ? IntNode.valueOf(Integer.parseInt(text)) : TextNode.valueOf(text);
            case JSON -> Json.parse(text.getBytes(UTF_8));
        };
    }

    private Control control(SettingField field) {
        List<String> values = field.secret()
                ? List.of()
                : typed == null ? storedTexts(field) : split(field, typed.apply(field.path()));
        List<String> offered = options.apply(field);
        boolean isChoice = field.typeOrText() == FieldType.CHOICE;
        boolean hasSecret = field.secret() && !storedValue(field).isMissingNode();
        return new Control(
                field,
                Json.label(field.typeOrText()),
                values.stream().filter(value -> !offered.contains(value)).collect(Collectors.joining(", ")),
                Stream.concat(offered.stream(), isChoice ? values.stream() : Stream.empty())
                        .distinct()
                        .map(value -> new Choice(value, values.contains(value)))
                        .toList(),
                preset.requires(field) && isNew() && (isChoice || offered.isEmpty()),
                hasSecret,
                isGenerated(field));
    }

    private boolean isGenerated(SettingField field) {
        return field.path().equals(preset.generate()) && isNew();
    }

    /** A stored item has more than the preset's own settings. */
    private boolean isNew() {
        return settings.equals(preset.initialSettings());
    }

    private JsonNode storedValue(SettingField field) {
        return settings.at(field.pointer());
    }

    private List<String> storedTexts(SettingField field) {
        JsonNode value = storedValue(field);
        if (value.isMissingNode() || (field.typeOrText() == FieldType.FLAG && !value.asBoolean())) {
            return List.of();
        }
        return split(field, List.of(textOf(field, value)));
    }

    private static List<String> split(SettingField field, List<String> values) {
        return field.typeOrText() != FieldType.LIST
                ? values
                : values.stream()
                        .flatMap(value -> Stream.of(value.split(",", -1)))
                        .map(String::strip)
                        .filter(value -> !value.isEmpty())
                        .distinct()
                        .toList();
    }

    static String textOf(SettingField field, JsonNode value) {
        if (value.isArray() && field.typeOrText() == FieldType.LIST) {
            return String.join(", ", Json.texts(value));
        }
        return value.isContainerNode() ? TemplateFormats.pretty(value) : value.asText();
    }
}
