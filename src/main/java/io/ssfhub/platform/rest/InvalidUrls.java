package io.ssfhub.platform.rest;

import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.spi.ObserverMethod;
import jakarta.inject.Singleton;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rejects a URL with invalid syntax, in place of the check that {@link UriValidationSwitch} turns off. Also rejects a
 * path with a {@code ..} segment. The router would resolve it, so {@code /ssf/push/../../api} would reach the API
 * through an ingress that exposes only the prefix {@code /ssf/push}.
 */
@Singleton
final class InvalidUrls {
    private static final Pattern PARENT = Pattern.compile("/(?:\\.|%2[eE]){2}(?:/|$)");

    /**
     * Routes of equal order run in the order of their installation. This one must follow forward auth, whose URL ends
     * with that of the gateway's own client, and precede Quarkus's routes, which decode the path.
     */
    void install(@Observes @Priority(ObserverMethod.DEFAULT_PRIORITY + 1) Router router) {
        router.route().order(Integer.MIN_VALUE).handler(InvalidUrls::handle);
    }

    private static void handle(RoutingContext context) {
        String problem = problemIn(context.request());
        if (problem == null) {
            context.next();
        } else {
            Responses.send(
                    new ProblemException(400, problem).toResponseBuilder().build(),
                    context.request().resume());
        }
    }

    private static @Nullable String problemIn(HttpServerRequest request) {
        try {
            new URI(request.uri());
        } catch (URISyntaxException e) {
            return "the URL is not valid: " + e.getReason() + " at index " + e.getIndex();
        }
        String path = request.path();
        return path != null && PARENT.matcher(path).find() ? "expected a path without a '..' segment" : null;
    }
}
