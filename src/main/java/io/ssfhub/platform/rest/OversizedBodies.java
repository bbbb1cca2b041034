package io.ssfhub.platform.rest;

import io.quarkus.runtime.configuration.MemorySize;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * Rejects a request whose {@code Content-Length} is too large, with an error that states the limit. Quarkus would
 * return 413 without a body.
 */
@Singleton
final class OversizedBodies {
    /** Runs after the handler for pushed events, which has its own size limit and error format. */
    private static final int PRIORITY = 240;

    private final long limit;

    OversizedBodies(@ConfigProperty(name = "quarkus.http.limits.max-body-size") MemorySize limit) {
        this.limit = limit.asLongValue();
    }

    void install(@Observes Filters filters) {
        filters.register(this::handle, PRIORITY);
    }

    private void handle(RoutingContext context) {
        String length = context.request().getHeader(HttpHeaders.CONTENT_LENGTH);
        if (length == null || Long.parseLong(length) <= limit) {
            context.next();
            return;
        }
        // Read and discard the body. If the connection were closed while the client is still sending, the client would
        // not receive the response.
        Responses.send(
                new ProblemException(413, "expected a body of at most " + limit + " bytes, found " + length)
                        .toResponseBuilder()
                        .header("Connection", "close")
                        .build(),
                context.request().resume());
    }
}
