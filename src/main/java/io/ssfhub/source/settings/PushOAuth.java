package io.ssfhub.source.settings;

import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.httpclient.NetworkPolicy;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a push's OAuth access token must be. The transmitter gets it from an authorization server and renews it.
 *
 * @param jwksUri the URL of the authorization server's keys; null to discover it from the server's metadata
 * @param network the source's network settings with this server's URLs. The source's own policy leaves those out, so
 *     that a private authorization server does not allow the transmitter's metadata to name private IP addresses.
 */
public record PushOAuth(
        String issuer,
        List<String> audiences,
        String clientId,
        @Nullable URI jwksUri,
        NetworkPolicy network) {

    static PushOAuth read(Fields source) {
        Fields fields = source.object("push_oauth").allowOnly("issuer", "audience", "client_id", "jwks_uri");
        NetworkPolicyReader network = new NetworkPolicyReader(source);
        String issuer = fields.requiredText("issuer", "the 'iss' of the access tokens");
        URI jwksUri = network.url(fields, "jwks_uri");
        if (jwksUri == null) {
            network.url(fields, "issuer");
        }
        List<String> audiences = fields.texts("audience");
        if (audiences.isEmpty()) {
            throw fields.invalid("audience", "is missing; expected the 'aud' of the access tokens");
        }
        return new PushOAuth(
                issuer,
                audiences,
                fields.requiredText("client_id", "the ID of the transmitter's OAuth client"),
                jwksUri,
                network.policy());
    }
}
