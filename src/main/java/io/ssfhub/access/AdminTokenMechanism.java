package io.ssfhub.access;

import io.quarkus.security.identity.IdentityProviderManager;
import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.security.runtime.QuarkusPrincipal;
import io.quarkus.security.runtime.QuarkusSecurityIdentity;
import io.quarkus.vertx.http.runtime.security.ChallengeData;
import io.quarkus.vertx.http.runtime.security.HttpAuthenticationMechanism;
import io.smallrye.mutiny.Uni;
import io.ssfhub.api.Problem;
import io.ssfhub.async.Unis;
import io.ssfhub.config.HubConfig;
import io.ssfhub.config.Secret;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.HttpHeaders;
import org.jspecify.annotations.Nullable;

/** Recognises {@code HUB_ADMIN_TOKEN} as a bearer token (RFC 6750 §2.1). */
@Singleton
final class AdminTokenMechanism implements HttpAuthenticationMechanism {
    private static final String SCHEME = "Bearer ";
    private static final String CHALLENGE = "Bearer realm=\"ssf-hub\"";
    private static final SecurityIdentity ADMIN = QuarkusSecurityIdentity.builder()
            .setPrincipal(new QuarkusPrincipal("admin-token"))
            .addRole("admin")
            .build();

    private final Secret adminToken;

    AdminTokenMechanism(HubConfig config) {
        this.adminToken = new Secret(config.adminToken().strip());
    }

    @Override
    public Uni<SecurityIdentity> authenticate(RoutingContext request, IdentityProviderManager providers) {
        return adminToken.matches(bearerToken(request))
                ? Unis.now(ADMIN)
                : Uni.createFrom().nullItem();
    }

    private static @Nullable String bearerToken(RoutingContext request) {
        String header = request.request().getHeader(HttpHeaders.AUTHORIZATION);
        return header != null && header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                ? header.substring(SCHEME.length()).strip()
                : null;
    }

    @Override
    public Uni<ChallengeData> getChallenge(RoutingContext request) {
        return Unis.now(new ChallengeData(401, HttpHeaders.WWW_AUTHENTICATE, CHALLENGE));
    }

    @Override
    public Uni<Boolean> sendChallenge(RoutingContext request) {
        boolean sent = bearerToken(request) != null;
        Problem problem = new Problem(
                401,
                sent
                        ? "the bearer token is not valid"
                        : "expected the header 'Authorization: Bearer' with the admin token");
        return Uni.createFrom()
                .completionStage(request.response()
                        .setStatusCode(401)
                        .putHeader(HttpHeaders.WWW_AUTHENTICATE, CHALLENGE + (sent ? ", error=\"invalid_token\"" : ""))
                        .putHeader(HttpHeaders.CONTENT_TYPE, Problem.MEDIA_TYPE)
                        .end(problem.body())
                        .toCompletionStage())
                .replaceWith(true);
    }
}
