package io.ssfhub.platform.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import jakarta.ws.rs.core.Response;
import org.jspecify.annotations.Nullable;

/** Thrown when a request cannot be served. It is returned to the client as RFC 9457 problem details. */
public final class ProblemException extends RuntimeException {
    public static final String MEDIA_TYPE = "application/problem+json";

    private static final long serialVersionUID = 1L;

    private final int status;
    private final transient ObjectNode json;

    public ProblemException(int status, String detail) {
        super(detail, null, false, false);
        Response.Status known = Response.Status.fromStatusCode(status);
        this.status = status;
        this.json = Json.object()
                .put("type", "about:blank")
                .put("title", known == null ? "Error" : known.getReasonPhrase())
                .put("status", status)
                .put("detail", detail);
    }

    /** Adds an extension member (RFC 9457 §3.2). */
    public ProblemException with(String member, String value) {
        json.put(member, value);
        return this;
    }

    public int status() {
        return status;
    }

    /** Returns an extension member, or null. */
    public @Nullable String member(String name) {
        return Json.text(json, name);
    }

    public String body() {
        return Json.write(json);
    }

    public Response.ResponseBuilder toResponseBuilder() {
        return Response.status(status).type(MEDIA_TYPE).entity(Json.bytes(json));
    }
}
