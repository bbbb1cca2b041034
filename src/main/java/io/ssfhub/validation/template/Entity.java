package io.ssfhub.validation.template;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.validation.token.VerifiedSet;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * An entity of a template. A top-level entity describes one type of event in the payload. A child entity describes
 * objects that are nested in such an event.
 *
 * @param name the field of the parent's data under which a child entity's objects are stored
 * @param selector locates the event type for a top-level entity, and the nested objects for a child entity
 * @param signals the first that applies to an element gives it a standard event type
 */
record Entity(
        String name,
        String externalId,
        Selector selector,
        List<Attribute> attributes,
        List<Entity> children,
        List<SignalMapping> signals) {

    boolean matches(JsonNode element) {
        return selector.all(element).stream().anyMatch(type -> type.asText().equals(externalId));
    }

    /** Whether the attribute is this entity's unique ID or subject, and not just data. */
    boolean isIdentifiedBy(Attribute attribute) {
        return attributes.contains(attribute)
                && (attribute.isUniqueId() || attribute.name().equals("subject"));
    }

    /** Extracts the attributes. One whose value has the wrong type is passed to {@code mismatches}, and left out. */
    ObjectNode data(JsonNode element, BiConsumer<Attribute, MalformedException> mismatches) {
        ObjectNode data = Json.object();
        for (Attribute attribute : attributes) {
            try {
                JsonNode value = attribute.valueIn(element);
                if (!value.isMissingNode()) {
                    data.set(attribute.name(), value);
                }
            } catch (MalformedException e) {
                mismatches.accept(attribute, e);
            }
        }
        for (Entity child : children) {
            data.putArray(child.name())
                    .addAll(child.selector().all(element).stream()
                            .map(nested -> child.data(nested, mismatches))
                            .toList());
        }
        return data;
    }

    String uniqueId(ObjectNode data) {
        Attribute attribute =
                attributes.stream().filter(Attribute::isUniqueId).findFirst().orElseThrow();
        String id = data.path(attribute.name()).asText();
        if (id.isBlank() || id.length() > VerifiedSet.MAX_ID_LENGTH) {
            throw new MalformedException("the unique id " + Text.quoted(attribute.name()) + ": expected 1 to "
                    + VerifiedSet.MAX_ID_LENGTH + " characters at "
                    + attribute.selector().text() + ", found " + id.strip().length());
        }
        return id;
    }
}
