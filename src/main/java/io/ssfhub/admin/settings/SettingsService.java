package io.ssfhub.admin.settings;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import java.util.List;

/** The operations that sources, actions, receivers, token issuers and policies have in common. */
public interface SettingsService<R extends SettingsReport> {
    /** Returns all items, sorted by name. */
    Uni<List<R>> list();

    Uni<R> get(String name);

    /** Creates or replaces an item. The settings may be a copy of an earlier report, with its masks in place. */
    Uni<Saved<R>> put(String name, ObjectNode settings);

    Uni<Void> delete(String name);
}
