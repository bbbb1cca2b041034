package io.ssfhub.transmitter.receiver;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.enforcement.accesstoken.TokenIssuerSettings;
import io.ssfhub.platform.config.Fields;
import java.util.List;
import java.util.stream.Stream;

/** The OAuth client whose access tokens authenticate a receiver. */
public record ReceiverOAuth(TokenIssuerSettings issuer, String clientId) {
    /**
     * RFC 9068 has {@code client_id}. Keycloak, Auth0 and Entra v2 use {@code azp}, Okta {@code cid}, Entra v1 {@code
     * appid}.
     */
    private static final List<String> CLIENT_CLAIMS = List.of("client_id", "azp", "cid", "appid");

    static ReceiverOAuth read(Fields oauth) {
        return new ReceiverOAuth(
                TokenIssuerSettings.read(oauth, false, "client_id"),
                oauth.requiredText("client_id", "the receiver's client at that issuer"));
    }

    boolean isSameClient(ReceiverOAuth other) {
        return clientId.equals(other.clientId) && issuer.issuer().equals(other.issuer.issuer());
    }

    /** Returns whether the claims name this issuer and client. The claims need not be verified yet. */
    boolean isNamedBy(JsonNode claims) {
        return issuer.issuer().equals(claims.path("iss").textValue())
                && CLIENT_CLAIMS.stream()
                        .flatMap(claim -> Stream.ofNullable(Json.text(claims, claim)))
                        .limit(1)
                        .anyMatch(clientId::equals);
    }

    /** Returns the issuer's settings. The default audience is the hub's resource identifier (RFC 9728). */
    TokenIssuerSettings withDefaultAudience(String resource) {
        return !issuer.audiences().isEmpty()
                ? issuer
                : new TokenIssuerSettings(
                        issuer.issuer(),
                        List.of(resource, resource + "/"),
                        issuer.jwksUri(),
                        issuer.leeway(),
                        issuer.claims(),
                        issuer.sharesIdsWith(),
                        issuer.network());
    }
}
