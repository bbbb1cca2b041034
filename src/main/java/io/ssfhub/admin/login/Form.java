package io.ssfhub.admin.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.QueryStringDecoder;
import io.quarkus.security.identity.SecurityIdentity;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.rest.ProblemException;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A form that a browser posted. The only public way to read one applies the checks against cross-site request forgery
 * (CSRF).
 */
public final class Form {
    /** The name of the form field with the CSRF token, and of the identity attribute that the field must match. */
    public static final String CSRF_TOKEN = "csrf";

    private final Map<String, List<String>> fields;

    private Form(Map<String, List<String>> fields) {
        this.fields = fields;
    }

    /**
     * Reads a form from an authenticated caller, and checks its origin and CSRF token. A caller with a bearer token
     * needs no CSRF token, because that caller has no session cookie for another site to exploit.
     */
    public static Form of(RoutingContext request, SecurityIdentity caller, byte @Nullable [] body) {
        Form form = ofSameOrigin(request, body);
        Secret token = caller.getAttribute(CSRF_TOKEN);
        if (token != null && !token.matches(form.text(CSRF_TOKEN))) {
            throw new ProblemException(403, "the form is from another session; load the page again");
        }
        return form;
    }

    /**
     * Reads a form and checks only its origin. There is no CSRF token before sign-in, so the check relies on the
     * browser's Sec-Fetch-Site or Origin header.
     */
    static Form ofSameOrigin(RoutingContext request, byte @Nullable [] body) {
        String site = request.request().getHeader("Sec-Fetch-Site");
        String origin = request.request().getHeader("Origin");
        if (site != null
                ? !site.equals("same-origin") && !site.equals("none")
                : origin != null && !origin.endsWith("://" + request.request().getHeader("Host"))) {
            throw new ProblemException(403, "the form is from another site");
        }
        return ofAnySite(body);
    }

    static Form ofAnySite(byte @Nullable [] body) {
        try {
            return new Form(new QueryStringDecoder(body == null ? "" : new String(body, UTF_8), false).parameters());
        } catch (IllegalArgumentException e) {
            throw new ProblemException(400, "the body is not a form");
        }
    }

    /** Returns a field's value, or null if the field is absent or blank. */
    public @Nullable String text(String name) {
        return texts(name).stream().findFirst().orElse(null);
    }

    /** Returns all values of a field that are not blank. A browser sends each line break as CR LF. */
    public List<String> texts(String name) {
        return fields.getOrDefault(name, List.of()).stream()
                .map(value -> value.replace("\r\n", "\n").strip())
                .filter(value -> !value.isEmpty())
                .toList();
    }
}
