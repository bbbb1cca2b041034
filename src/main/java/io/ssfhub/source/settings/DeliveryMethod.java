package io.ssfhub.source.settings;

import io.ssfhub.core.json.Json;
import org.jspecify.annotations.Nullable;

/** How events reach the hub. */
public enum DeliveryMethod {
    PUSH("urn:ietf:rfc:8935"),
    POLL("urn:ietf:rfc:8936"),
    /** Custom JSON. It has no SSF stream and therefore no URN. */
    CUSTOM("");

    private final String urn;

    DeliveryMethod(String urn) {
        this.urn = urn;
    }

    public String urn() {
        return urn;
    }

    /** Returns the URI that identified this delivery method before SSF 1.0. */
    public String legacyUri() {
        return "https://schemas.openid.net/secevent/risc/delivery-method/" + Json.label(this);
    }

    /** Accepts the URN and the legacy URI. Google's metadata has the legacy URI with the scheme {@code http}. */
    public boolean isNamedBy(@Nullable String method) {
        return method != null && (urn.equals(method) || legacyUri().equals(method.replaceFirst("^http:", "https:")));
    }
}
