package io.ssfhub.platform.registry;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.platform.config.Secret;

/** An item of a {@link Registry}. */
public interface Configured {
    String name();

    /** Returns the settings as the API's JSON, including secrets. */
    Secret settingsJson();

    /** Returns the same JSON with every secret masked. */
    ObjectNode maskedSettings();
}
