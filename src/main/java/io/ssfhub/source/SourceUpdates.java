package io.ssfhub.source;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.config.Fields;
import io.ssfhub.config.InvalidFieldException;
import io.ssfhub.config.Secret;
import io.ssfhub.event.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lets a client send back a source that it read, with the members that the hub added and the masks still in it. */
public final class SourceUpdates {
    private static final List<String> ADDED_BY_THE_HUB = List.of("name", "origin", "status", "push_url");

    /** What decides where a secret is sent. Were a mask to survive a change of these, the secret could be read. */
    private static final List<String> DESTINATIONS = List.of(
            "/issuer",
            "/discovery_url",
            "/poll_url",
            "/management_url",
            "/auth/type",
            "/auth/token_endpoint",
            "/auth/authorization_server",
            "/ca_bundle",
            "/proxy");

    private SourceUpdates() {}

    public static Source read(String name, ObjectNode body, @Nullable Source stored) {
        ObjectNode settings = body.deepCopy().remove(ADDED_BY_THE_HUB);
        if (stored != null) {
            JsonNode before = Json.parseObject(stored.written().value());
            List<String> kept = unmask(settings, before, "");
            for (String destination : kept.isEmpty() ? List.<String>of() : DESTINATIONS) {
                if (!settings.at(destination).equals(before.at(destination))) {
                    throw new InvalidFieldException(
                            kept.get(0),
                            "expected the secret itself, not its mask, because "
                                    + destination.substring(1).replace('/', '.') + " changes");
                }
            }
        }
        return SourceReader.read(name, Source.Origin.API, Fields.ofJson(settings));
    }

    private static List<String> unmask(ObjectNode settings, JsonNode before, String prefix) {
        List<String> kept = new ArrayList<>();
        for (Map.Entry<String, JsonNode> field : settings.properties()) {
            JsonNode earlier = before.path(field.getKey());
            if (field.getValue() instanceof ObjectNode nested) {
                kept.addAll(unmask(nested, earlier, prefix + field.getKey() + "."));
            } else if (Secret.MASK.equals(field.getValue().textValue()) && earlier.isTextual()) {
                field.setValue(earlier);
                kept.add(prefix + field.getKey());
            }
        }
        return kept;
    }
}
