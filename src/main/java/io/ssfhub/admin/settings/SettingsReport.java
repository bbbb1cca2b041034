package io.ssfhub.admin.settings;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.ssfhub.platform.registry.Origin;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An item of named settings as operators see it. In JSON, the settings are fields of the item itself. */
@RegisterForReflection
public interface SettingsReport {
    @Nullable
    String name();

    @Nullable
    Origin origin();

    /** Returns the settings with every secret masked. */
    @JsonIgnore
    ObjectNode settings();

    @JsonAnyGetter
    default Map<String, JsonNode> settingsAsFields() {
        Map<String, JsonNode> fields = new LinkedHashMap<>();
        settings().forEachEntry(fields::put);
        return fields;
    }
}
