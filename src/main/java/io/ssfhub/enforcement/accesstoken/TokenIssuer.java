package io.ssfhub.enforcement.accesstoken;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.registry.Configured;

/** A named issuer whose access tokens forward auth verifies. */
public record TokenIssuer(String name, TokenIssuerSettings settings, Secret settingsJson, ObjectNode maskedSettings)
        implements Configured {

    static TokenIssuer read(String name, Fields fields) {
        TokenIssuerSettings settings = TokenIssuerSettings.read(fields, true);
        return new TokenIssuer(name, settings, new Secret(Json.write(fields.plain())), fields.masked());
    }

    public String normalizedIssuer() {
        return Identifier.normalizeIssuer(settings.issuer());
    }
}
