package io.ssfhub.admin.console;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.platform.registry.Origin;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An item's settings as a page shows them, with every secret masked.
 *
 * @param steps what to do on the other side
 */
public record SettingsView(
        SettingsKind kind,
        String name,
        @Nullable Origin origin,
        String title,
        List<SettingRow> rows,
        ObjectNode json,
        List<String> steps) {
    public record SettingRow(String label, String value) {}

    public String path() {
        return kind.listPath() + "/" + name;
    }

    public boolean isEditable() {
        return origin != Origin.FILE;
    }

    public boolean isDeletable() {
        return origin == Origin.API;
    }
}
