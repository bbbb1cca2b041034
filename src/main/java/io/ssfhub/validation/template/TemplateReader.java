package io.ssfhub.validation.template;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.SpellingSuggestions;
import io.ssfhub.platform.config.Yaml;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Parses a template. An invalid template causes a {@link MalformedException} that names the location of the error. The
 * format is documented in docs/reference/templates.md.
 */
public final class TemplateReader {
    private static final List<String> BUILT_IN = List.of("okta-event-hooks", "entra-event-grid", "clerk");
    private static final int MAX_NESTING = 8;
    private static final int MAX_ENTITIES = 2000;

    private TemplateReader() {}

    public static boolean isBuiltIn(String nameOrYaml) {
        return BUILT_IN.contains(nameOrYaml.strip().toLowerCase(Locale.ROOT));
    }

    /** Parses a template from YAML text, or loads the built-in template with the given name. */
    public static Template read(String nameOrYaml) {
        String name = nameOrYaml.strip().toLowerCase(Locale.ROOT);
        if (name.matches("[\\w./-]+") && !BUILT_IN.contains(name)) {
            throw new MalformedException(SpellingSuggestions.unknownNameMessage("built-in template", name, BUILT_IN)
                    + ", or a template's YAML text");
        }
        return read(BUILT_IN.contains(name) ? builtIn(name) : nameOrYaml.getBytes(UTF_8));
    }

    public static Template read(byte[] yaml) {
        if (!(Yaml.parse(yaml, scalar -> scalar) instanceof ObjectNode root)) {
            throw new MalformedException("expected a YAML mapping with 'entities'");
        }
        try {
            return template(Fields.ofJson(root).forbidMisspelling("pushEventsPath", "entities", "ssfHub"));
        } catch (InvalidFieldException e) {
            throw new MalformedException(e.getMessage());
        }
    }

    private static byte[] builtIn(String name) {
        try (InputStream text =
                requireNonNull(TemplateReader.class.getResourceAsStream("/custom-templates/" + name + ".yaml"))) {
            return text.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Template template(Fields root) {
        Fields all = root.mapping("entities");
        Map<String, Fields> definitions = new LinkedHashMap<>();
        all.names()
                .forEach(name -> definitions.put(
                        name,
                        all.mapping(name)
                                .forbidMisspelling(
                                        "externalId",
                                        "pushExternalId",
                                        "parent",
                                        "entityAlias",
                                        "attributes",
                                        "signal")));
        List<String> visited = new ArrayList<>();
        List<Entity> entities = definitions.keySet().stream()
                .filter(name -> !requireNonNull(definitions.get(name)).has("parent"))
                .map(name -> entity(name, definitions, visited, 0))
                .toList();
        definitions.forEach((name, entity) -> {
            if (!visited.contains(name)) {
                throw entity.invalid("parent", "expected the externalId of another entity");
            }
        });
        if (entities.isEmpty()) {
            throw root.invalid("entities", "expected at least one");
        }
        Fields hubOptions = root.has("ssfHub")
                ? root.mapping("ssfHub").allowOnly("status", "eventGrid")
                : Fields.ofJson(Json.object());
        String status = requireNonNullElse(hubOptions.text("status"), "202");
        if (!status.matches("20[024]")) {
            throw hubOptions.invalid("status", "expected 200, 202 or 204");
        }
        return new Template(
                root.optional("pushEventsPath", TemplateReader::path),
                entities,
                Integer.parseInt(status),
                hubOptions.flag("eventGrid"));
    }

    private static Selector path(String text) {
        if (!text.startsWith("$")) {
            throw new MalformedException("expected a JSONPath such as $.events[*]");
        }
        return Selector.parse(text);
    }

    private static Entity entity(String name, Map<String, Fields> definitions, List<String> visited, int depth) {
        Fields entity = requireNonNull(definitions.get(name));
        boolean isChild = depth > 0;
        if (depth > MAX_NESTING) {
            throw entity.invalid("parent", "is nested more than " + MAX_NESTING + " deep, or is its own ancestor");
        }
        if (isChild && entity.has("signal")) {
            throw entity.invalid("signal", "belongs to the parent; a child stays inside its parent's event");
        }
        if (visited.size() == MAX_ENTITIES) {
            throw new MalformedException(
                    "entities: expected at most " + MAX_ENTITIES + ", counting a child once under each parent");
        }
        visited.add(name);
        String externalId =
                entity.requiredText("externalId", isChild ? "the JSONPath of the children" : "the event type");
        if (!EventType.isUsableUri(externalId)) {
            throw entity.invalid("externalId", "is too long");
        }
        Selector selector = entity.optional("pushExternalId", Selector::parse);
        List<Attribute> attributes = entity.objects("attributes").stream()
                .map(TemplateReader::attribute)
                .toList();
        if (!isChild) {
            requireUniqueId(entity, attributes);
        }
        if (attributes.stream().map(Attribute::name).distinct().count() < attributes.size()) {
            throw entity.invalid("attributes", "two of them have the same name");
        }
        return new Entity(
                requireNonNullElse(entity.text("entityAlias"), name),
                externalId,
                selector == null && isChild
                        ? entity.parsed("externalId", externalId, Selector::parse)
                        : entity.required("pushExternalId", selector, "the JSONPath of an element's type"),
                attributes,
                definitions.entrySet().stream()
                        .filter(other -> !other.getKey().equals(name)
                                && List.of(externalId, name)
                                        .contains(requireNonNullElse(
                                                other.getValue().text("parent"), "")))
                        .map(child -> entity(child.getKey(), definitions, visited, depth + 1))
                        .toList(),
                signalsIn(entity).stream()
                        .map(signal -> signal(signal, attributes))
                        .toList());
    }

    private static List<Fields> signalsIn(Fields entity) {
        return entity.raw("signal").isArray() || !entity.has("signal")
                ? entity.objects("signal")
                : List.of(entity.mapping("signal"));
    }

    private static void requireUniqueId(Fields entity, List<Attribute> attributes) {
        if (attributes.stream()
                        .filter(attribute -> attribute.isUniqueId() && !attribute.isList())
                        .count()
                != 1) {
            throw entity.invalid("attributes", "expected exactly one with uniqueId: true");
        }
    }

    private static SignalMapping signal(Fields fields, List<Attribute> attributes) {
        SignalMapping signal = SignalMapping.read(fields);
        if (signal.type() != null
                && signal.subject() == null
                && attributes.stream().noneMatch(attribute -> attribute.name().equals("subject"))) {
            throw fields.invalid(
                    "subject", "is missing; expected a subject with JSONPaths in it, or an attribute named subject");
        }
        return signal;
    }

    private static Attribute attribute(Fields attribute) {
        attribute.forbidMisspelling("name", "externalId", "pushExternalId", "type", "list", "uniqueId");
        String pathField = attribute.has("pushExternalId") ? "pushExternalId" : "externalId";
        return new Attribute(
                attribute.requiredText("name", "the name under which the value is kept"),
                attribute.required(
                        pathField, attribute.optional(pathField, Selector::parse), "the JSONPath of the value"),
                requireNonNullElse(
                        attribute.choice("type", Attribute.ValueType.class, Attribute.ValueType::label),
                        Attribute.ValueType.STRING),
                attribute.flag("list"),
                attribute.flag("uniqueId"));
    }
}
