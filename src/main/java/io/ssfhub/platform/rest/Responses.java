package io.ssfhub.platform.rest;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Json;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;

/** Builds and sends API responses. */
public final class Responses {
    private Responses() {}

    public static Response ok(JsonNode body) {
        return json(200, body);
    }

    public static Response json(int status, JsonNode body) {
        return Response.status(status)
                .type(MediaType.APPLICATION_JSON_TYPE)
                .entity(Json.bytes(body))
                .build();
    }

    public static Response empty(int status) {
        return Response.status(status).build();
    }

    /** Sends a response from a Vert.x handler, outside JAX-RS. */
    public static void send(Response response, HttpServerRequest request) {
        HttpServerResponse httpResponse = request.response().setStatusCode(response.getStatus());
        if (httpResponse.closed()) {
            return;
        }
        if (response.getEntity() instanceof byte[] body) {
            response.getStringHeaders().forEach(httpResponse::putHeader);
            httpResponse.putHeader("X-Content-Type-Options", "nosniff").end(Buffer.buffer(body));
        } else {
            httpResponse.end();
        }
    }
}
