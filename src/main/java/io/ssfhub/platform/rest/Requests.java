package io.ssfhub.platform.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Parses request bodies and IDs. */
public final class Requests {
    private Requests() {}

    public static ObjectNode object(byte @Nullable [] body) {
        if (body == null || body.length == 0) {
            throw new ProblemException(400, "expected a JSON object as the body, found nothing");
        }
        try {
            return Json.parseObject(body);
        } catch (MalformedException e) {
            throw new ProblemException(400, "the body is " + e.getMessage());
        }
    }

    public static Fields body(byte @Nullable [] body, String... allowed) {
        return Fields.ofJson(object(body)).allowOnly(allowed);
    }

    /** Parses an ID from a URL path. Text that is not a UUID results in a 404 response. */
    public static UUID id(String text, String what) {
        try {
            return UUID.fromString(text);
        } catch (IllegalArgumentException e) {
            throw notFound(what, text);
        }
    }

    public static ProblemException notFound(String what, String id) {
        // A long value is not echoed in the response, because it may be a token that was pasted instead of its ID.
        return new ProblemException(
                404, "no " + what + " has " + (id.length() > 40 ? "this id" : "the id " + Text.quoted(id)));
    }

    /** Parses the value of a request's field, and reports a {@link MalformedException} as an error in that field. */
    public static <S, T> T field(String name, S value, Function<S, T> parser) {
        try {
            return parser.apply(value);
        } catch (MalformedException e) {
            throw new InvalidFieldException(name, e.getMessage());
        }
    }
}
