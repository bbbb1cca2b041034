package io.ssfhub.platform.registry;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.SecretMasks;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The settings that an API client has sent, possibly as a copy of an earlier response.
 *
 * @param generated the credential that the hub created because the request asked for one
 */
public record SettingsRequest(Fields fields, @Nullable Secret generated) {
    private static final String GENERATE = "generate";
    private static final List<String> READ_ONLY_FIELDS = List.of("name", "origin", "status", "push_url", "credential");

    /**
     * Ignores the fields that the hub added, generates a credential if asked to, and restores masked secrets.
     *
     * @param generators how to create each credential that {@code generate} may name, by its dotted path
     * @param stored the item that the settings replace
     */
    public static SettingsRequest read(
            ObjectNode body, Map<String, Supplier<Secret>> generators, @Nullable Configured stored) {
        ObjectNode settings = body.deepCopy().remove(READ_ONLY_FIELDS);
        Secret generated = generators.isEmpty() ? null : generateInto(settings, generators);
        if (stored != null) {
            SecretMasks.restore(settings, stored.settingsJson());
        }
        return new SettingsRequest(Fields.ofJson(settings), generated);
    }

    private static @Nullable Secret generateInto(ObjectNode settings, Map<String, Supplier<Secret>> generators) {
        String path = Fields.ofJson(settings).text(GENERATE);
        settings.remove(GENERATE);
        if (path == null) {
            return null;
        }
        Supplier<Secret> generator = generators.get(path);
        if (generator == null) {
            throw new InvalidFieldException(
                    GENERATE, "expected " + String.join(" or ", new TreeSet<>(generators.keySet())));
        }
        int dot = path.indexOf('.');
        String field = path.substring(dot + 1);
        if (!((dot < 0 ? settings : settings.get(path.substring(0, dot))) instanceof ObjectNode holder)) {
            throw new InvalidFieldException(
                    path.substring(0, dot), "is missing; expected the type that the secret is for");
        }
        if (holder.hasNonNull(field) && !holder.get(field).asText().equals(Secret.MASK)) {
            throw new InvalidFieldException(GENERATE, "would replace the " + field + " that is given; leave one out");
        }
        Secret secret = generator.get();
        holder.put(field, secret.value());
        return secret;
    }
}
