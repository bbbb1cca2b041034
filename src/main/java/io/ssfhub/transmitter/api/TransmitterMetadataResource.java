package io.ssfhub.transmitter.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.common.annotation.NonBlocking;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.rest.Responses;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.transmitter.receiver.ReceiverAuthenticator;
import io.ssfhub.transmitter.receiver.ReceiverRegistry;
import jakarta.annotation.security.PermitAll;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.stream.Stream;

/** Publishes the transmitter's metadata (SSF 1.0 §7.1) and its protected resource metadata (RFC 9728). */
@Path("/.well-known")
@PermitAll
public class TransmitterMetadataResource {
    private final TransmitterUrls urls;
    private final ReceiverRegistry receivers;

    TransmitterMetadataResource(TransmitterUrls urls, ReceiverRegistry receivers) {
        this.urls = urls;
        this.receivers = receivers;
    }

    @GET
    @Path("ssf-configuration")
    @NonBlocking
    public Response transmitter() {
        ObjectNode json = Json.object()
                .put("spec_version", "1_0")
                .put("issuer", urls.issuer())
                .put("jwks_uri", urls.issuer() + "/.well-known/jwks.json")
                .put("configuration_endpoint", urls.endpoint("streams"))
                .put("status_endpoint", urls.endpoint("status"))
                .put("add_subject_endpoint", urls.endpoint("subjects/add"))
                .put("remove_subject_endpoint", urls.endpoint("subjects/remove"))
                .put("verification_endpoint", urls.endpoint("verify"))
                .put("default_subjects", "ALL");
        json.putArray("delivery_methods_supported")
                .add(DeliveryMethod.PUSH.urn())
                .add(DeliveryMethod.POLL.urn());
        json.putArray("authorization_schemes").addObject().put("spec_urn", "urn:ietf:rfc:6749");
        return Responses.ok(json);
    }

    @GET
    @Path("oauth-protected-resource")
    @NonBlocking
    public Response protectedResource() {
        ObjectNode json = Json.object().put("resource", urls.issuer()).put("resource_name", "ssf-hub");
        List<String> issuers = receivers.cached().values().stream()
                .flatMap(entry -> Stream.ofNullable(entry.item().oauth()))
                .map(oauth -> oauth.issuer().issuer())
                .distinct()
                .toList();
        if (!issuers.isEmpty()) {
            json.set("authorization_servers", Json.array(issuers));
        }
        json.putArray("bearer_methods_supported").add("header");
        return Responses.ok(json.set(
                "scopes_supported",
                Json.array(Stream.of(ReceiverAuthenticator.Scope.values())
                        .map(ReceiverAuthenticator.Scope::label)
                        .toList())));
    }
}
