package io.ssfhub.admin.sources;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.credentials.AuthSettings;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.connection.SourceConnections;
import io.ssfhub.source.oauth.AuthorizationCodeGrant;
import io.ssfhub.source.oauth.OAuthCredentials;
import jakarta.annotation.security.PermitAll;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** The redirect endpoint that a browser returns to at the end of a source's authorization code grant. */
@Path(AuthorizationCodeGrant.CALLBACK_PATH)
@PermitAll
public class AuthorizationResource {
    private final SourceConnections connections;
    private final AuthorizationCodeGrant authorizations;

    AuthorizationResource(SourceConnections connections, AuthorizationCodeGrant authorizations) {
        this.connections = connections;
        this.authorizations = authorizations;
    }

    /**
     * Completes the grant. The endpoint needs no bearer token, because a browser calls it. The single-use {@code state}
     * parameter authenticates the request instead.
     */
    @GET
    public Uni<Response> finish(
            @RestQuery @Nullable String state,
            @RestQuery @Nullable String code,
            @RestQuery @Nullable String iss,
            @RestQuery @Nullable String error) {
        AuthorizationCodeGrant.Callback callback = new AuthorizationCodeGrant.Callback(
                new Secret(requireNonNullElse(state, "")), new Secret(requireNonNullElse(code, "")), iss);
        return authorizations
                .isPending(callback)
                .chain(awaited -> {
                    if (!awaited) {
                        throw new InvalidFieldException(
                                "state", "is unknown, used or too old; start the authorization again");
                    }
                    if (callback.code().value().isEmpty()) {
                        throw new InvalidFieldException(
                                "code",
                                "is missing; the browser came back with the error "
                                        + Text.quoted(requireNonNullElse(error, "")));
                    }
                    return connections.find(callback.source());
                })
                .call(found -> requireCodeGrantCredentials(found).finishAuthorization(callback))
                .invoke(found -> requireNonNull(found.supervisor()).wake())
                .map(found -> Response.ok(
                                "The hub is authorized for the source "
                                        + found.source().name() + ". You can close this page.\n",
                                MediaType.TEXT_PLAIN_TYPE)
                        .header(HttpHeaders.CACHE_CONTROL, "no-store")
                        .build());
    }

    static OAuthCredentials requireCodeGrantCredentials(SourceConnection connection) {
        if (connection.source().auth() instanceof AuthSettings.OAuth auth
                && auth.grant() == AuthSettings.Grant.AUTHORIZATION_CODE
                && connection.credentials() instanceof OAuthCredentials credentials) {
            return credentials;
        }
        throw new ProblemException(409, "this source's auth.type is not authorization_code");
    }
}
