package io.ssfhub.enforcement.check;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a proxy reports its client's method. The operator must say so, because a proxy overwrites only the header that
 * it uses itself, and a client can forge any other.
 */
public enum PreflightMethod {
    /** The proxy's request has the client's method, as with Envoy. */
    REQUEST_METHOD(null),
    X_FORWARDED_METHOD("X-Forwarded-Method"),
    X_ORIGINAL_METHOD("X-Original-Method");

    private final @Nullable String header;

    PreflightMethod(@Nullable String header) {
        this.header = header;
    }

    /** Whether the client's request is a CORS preflight as the Fetch standard defines it, which has no credentials. */
    boolean isPreflight(HttpServerRequest request) {
        MultiMap headers = request.headers();
        return isOptions(request)
                && headers.contains("Origin")
                && headers.contains("Access-Control-Request-Method")
                && !headers.contains("Authorization");
    }

    private boolean isOptions(HttpServerRequest request) {
        boolean isOptions = request.method().equals(HttpMethod.OPTIONS);
        // A proxy that reports the method in a header sends either GET or the client's method.
        return header == null
                ? isOptions
                : (isOptions || request.method().equals(HttpMethod.GET))
                        && request.headers().getAll(header).equals(List.of("OPTIONS"));
    }
}
