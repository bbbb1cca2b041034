package io.ssfhub.admin.auth;

import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.smallrye.mutiny.Uni;
import io.ssfhub.enforcement.accesstoken.BearerHeader;
import io.ssfhub.enforcement.check.CheckCaller;
import io.ssfhub.enforcement.check.CheckRequests;
import io.ssfhub.enforcement.check.CheckResource;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.ProblemMappers;
import io.ssfhub.platform.rest.Responses;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.annotation.security.RolesAllowed;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.Response;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;

/**
 * Answers the usual request to the check API without JAX-RS, which costs as much as the decision. The usual request has
 * a {@code Content-Length}, and the admin token or an API token with a role that {@link CheckResource} allows. Every
 * other request, including one that fails authentication, goes on to that resource.
 */
@Singleton
final class DirectCheckRoute {
    /** Runs after the limit on the body's size, and after Quarkus has applied any path policies. */
    private static final int PRIORITY = 90;

    private static final Set<String> ALLOWED_ROLES =
            Set.of(CheckResource.class.getAnnotation(RolesAllowed.class).value());

    private final BearerMechanism bearer;
    private final CheckRequests requests;
    private final ProblemMappers problems;

    DirectCheckRoute(BearerMechanism bearer, CheckRequests requests, ProblemMappers problems) {
        this.bearer = bearer;
        this.requests = requests;
        this.problems = problems;
    }

    void install(@Observes Filters filters) {
        filters.register(this::handle, PRIORITY);
    }

    private void handle(RoutingContext context) {
        HttpServerRequest request = context.request();
        Optional<Uni<SecurityIdentity>> identity = isUsual(request)
                ? Optional.ofNullable(BearerHeader.token(request)).flatMap(bearer::authenticateOwn)
                : Optional.empty();
        if (identity.isEmpty()) {
            context.next();
            return;
        }
        Unis.onCallerContext(identity.get())
                .subscribe()
                .with(caller -> readBody(context, caller), failure -> context.next());
    }

    private static boolean isUsual(HttpServerRequest request) {
        return CheckResource.PATH.equals(request.path())
                && request.method().equals(HttpMethod.POST)
                && request.headers().contains(HttpHeaders.CONTENT_LENGTH)
                && !request.headers().contains(HttpHeaders.EXPECT);
    }

    private void readBody(RoutingContext context, SecurityIdentity caller) {
        HttpServerRequest request = context.request();
        if (Collections.disjoint(ALLOWED_ROLES, caller.getRoles()) || request.isEnded()) {
            context.next();
            return;
        }
        // If the body cannot be read, the connection is closed and there is nobody to answer.
        request.body().onSuccess(body -> Responses.send(answer(body.getBytes(), caller), request));
        request.resume();
    }

    private Response answer(byte[] body, SecurityIdentity caller) {
        try {
            return requests.answer(body, CheckCaller.of(caller.getPrincipal(), caller::hasRole));
        } catch (RuntimeException e) {
            return problems.map(e);
        }
    }
}
