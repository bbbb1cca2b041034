package io.ssfhub.source.settings;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import java.util.List;
import java.util.Map;

/**
 * The operator's changes to the body of the requests that create and update a stream.
 *
 * @param added fields that are added, or that replace the hub's. The fields of {@code delivery} are merged.
 * @param omitted the names of fields to leave out; {@code delivery.method} names a field of {@code delivery}
 */
public record StreamRequestChanges(ObjectNode added, List<String> omitted) {
    private static final String DELIVERY = "delivery";
    private static final String PUSH_CREDENTIAL = "delivery.authorization_header";

    private static final List<String> OMITTABLE =
            List.of("description", "events_requested", "aud", "format", "delivery.method", PUSH_CREDENTIAL);

    /** The hub relies on these fields, so they must come from the setting that is named here. */
    private static final Map<String, String> SETTINGS_BY_FIELD = Map.of(
            "stream_id",
            "stream_id",
            "events_requested",
            "events",
            "delivery.endpoint_url",
            "HUB_PUBLIC_URL",
            "delivery.url",
            "HUB_PUBLIC_URL",
            PUSH_CREDENTIAL,
            "push_authorization");

    static StreamRequestChanges read(Fields source) {
        if (!source.has("stream_request")) {
            return new StreamRequestChanges(Json.object(), List.of());
        }
        Fields changes = source.object("stream_request").allowOnly("add", "omit");
        List<String> omitted = changes.texts("omit");
        for (String field : omitted) {
            if (!OMITTABLE.contains(field)) {
                throw changes.invalid(
                        "omit", "expected some of " + String.join(", ", OMITTABLE) + ", found " + Text.quoted(field));
            }
        }
        return new StreamRequestChanges(changes.has("add") ? readAdded(changes) : Json.object(), omitted);
    }

    private static ObjectNode readAdded(Fields changes) {
        if (!(changes.raw("add") instanceof ObjectNode added)) {
            throw changes.invalid("add", "expected an object such as {\"aud\": \"https://hub.example.com\"}");
        }
        if (added.has(DELIVERY) && !added.get(DELIVERY).isObject()) {
            throw changes.invalid("add", "expected an object as its 'delivery'");
        }
        SETTINGS_BY_FIELD.forEach((field, setting) -> {
            if (!added.at("/" + field.replace('.', '/')).isMissingNode()) {
                throw changes.invalid("add", "cannot set " + field + ", which comes from " + setting);
            }
        });
        return added;
    }

    public boolean omitsPushCredential() {
        return omitted.contains(PUSH_CREDENTIAL);
    }

    public void applyTo(ObjectNode request) {
        ObjectNode delivery = request.withObjectProperty(DELIVERY);
        ObjectNode fields = added.deepCopy();
        if (fields.remove(DELIVERY) instanceof ObjectNode deliveryFields) {
            delivery.setAll(deliveryFields);
        }
        request.setAll(fields);
        request.remove(omitted);
        delivery.properties().removeIf(field -> omitted.contains(DELIVERY + "." + field.getKey()));
    }
}
