package io.ssfhub.platform.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Restores masked secrets, so that an API client can read settings and send them back with the masks in place. */
public final class SecretMasks {
    /**
     * The settings that determine where a secret is sent. If one of them changes, masks are not accepted. Otherwise a
     * client could obtain a stored secret by having it sent to the client's own server.
     */
    private static final List<String> DESTINATION_FIELDS = List.of(
            "/type",
            "/url",
            "/admin_url",
            "/tenant",
            "/issuer",
            "/discovery_url",
            "/poll_url",
            "/management_url",
            "/auth/type",
            "/auth/token_endpoint",
            "/auth/authorization_server",
            "/ca_bundle",
            "/proxy");

    /** A webhook with one of these fields calls a service such as Slack, whose URL has a credential in its path. */
    public static final List<String> FIELDS_WITH_SECRET_PATH = List.of("method", "headers", "body");

    private SecretMasks() {}

    /**
     * Replaces each mask in the settings with the stored secret. Throws {@link InvalidFieldException} if the settings
     * contain a mask and also change where secrets are sent.
     */
    public static void restore(ObjectNode settings, Secret stored) {
        JsonNode storedSettings = Json.parseObject(stored.value());
        List<String> restored = unmask(settings, storedSettings, "");
        // Without one of those fields, the restored path would be shown.
        if (FIELDS_WITH_SECRET_PATH.stream().anyMatch(settings::hasNonNull)
                && storedSettings.has("url")
                && maskPath(storedSettings.path("url").asText())
                        .equals(settings.path("url").textValue())) {
            settings.set("url", storedSettings.get("url"));
            restored.add("url");
        }
        for (String destination : restored.isEmpty() ? List.<String>of() : DESTINATION_FIELDS) {
            if (!settings.at(destination).equals(storedSettings.at(destination))) {
                throw new InvalidFieldException(
                        restored.get(0),
                        "enter the secret again, because you changed "
                                + destination.substring(1).replace('/', '.'));
            }
        }
    }

    /** Returns the URL with its query string masked, if it has one. */
    static String maskQuery(String url) {
        return url.contains("?") ? url.substring(0, url.indexOf('?') + 1) + Secret.MASK : url;
    }

    /** Returns the URL with everything after its host and port masked. */
    public static String maskPath(String url) {
        return url.replaceFirst("(?s)^([^/]*//[^/?#]*).*", "$1") + "/" + Secret.MASK;
    }

    private static boolean isMaskOf(@Nullable String submitted, String stored) {
        return Secret.MASK.equals(submitted)
                || (!stored.equals(submitted) && maskQuery(stored).equals(submitted));
    }

    private static List<String> unmask(ObjectNode settings, JsonNode storedSettings, String prefix) {
        List<String> restored = new ArrayList<>();
        for (Map.Entry<String, JsonNode> field : settings.properties()) {
            JsonNode storedValue = storedSettings.path(field.getKey());
            if (field.getValue() instanceof ObjectNode nested) {
                restored.addAll(unmask(nested, storedValue, prefix + field.getKey() + "."));
            } else if (storedValue.isTextual() && isMaskOf(field.getValue().textValue(), storedValue.textValue())) {
                field.setValue(storedValue);
                restored.add(prefix + field.getKey());
            }
        }
        return restored;
    }
}
