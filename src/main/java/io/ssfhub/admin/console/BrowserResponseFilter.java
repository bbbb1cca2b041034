package io.ssfhub.admin.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.qute.TemplateInstance;
import io.quarkus.vertx.http.runtime.CurrentVertxRequest;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.login.ConsoleUrl;
import io.ssfhub.core.json.Json;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.core.MultivaluedMap;
import java.util.List;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;

/** Adds security headers to console responses, and turns error responses into HTML pages for browsers. */
public class BrowserResponseFilter {
    private static final String CONTENT_SECURITY_POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
                    + " form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private final ConsoleUrl consoleUrl;
    private final SignInPage signIn;
    private final CurrentVertxRequest currentRequest;

    BrowserResponseFilter(ConsoleUrl consoleUrl, SignInPage signIn, CurrentVertxRequest currentRequest) {

        this.consoleUrl = consoleUrl;
        this.signIn = signIn;
        this.currentRequest = currentRequest;
    }

    @ServerResponseFilter
    @BrowserResource
    public void filter(ContainerRequestContext request, ContainerResponseContext response) {
        MultivaluedMap<String, Object> headers = response.getHeaders();
        headers.putSingle("Content-Security-Policy", CONTENT_SECURITY_POLICY);
        headers.putSingle("Referrer-Policy", "same-origin");
        headers.putIfAbsent("Cache-Control", List.of("no-store"));
        if (consoleUrl.isSecure()) {
            headers.putSingle("Strict-Transport-Security", "max-age=31536000");
        }
        if (response.getStatus() >= 400
                && response.getEntity() instanceof byte[] problem
                && String.valueOf(request.getHeaderString("Accept")).contains("text/html")) {
            showErrorOrRedirect(currentRequest.getCurrent(), Json.parseObject(problem), response);
        }
    }

    private void showErrorOrRedirect(RoutingContext request, ObjectNode problem, ContainerResponseContext response) {
        boolean isSigningIn = request.normalizedPath().matches("/console/(signin|oidc/.*)");
        if (response.getStatus() == 401 && !isSigningIn) {
            String next = request.request().method().name().equals("GET")
                    ? request.request().uri()
                    : ConsoleUrl.HOME;
            response.setStatus(303);
            response.setEntity(null);
            response.getHeaders().putSingle("Location", ConsoleUrl.SIGN_IN + "?next=" + TemplateFormats.encoded(next));
            return;
        }
        String detail = TemplateFormats.sentence(problem.path("detail").asText());
        TemplateInstance page =
                isSigningIn ? signIn.template(null, detail) : Templates.problem(titleOf(response.getStatus()), detail);
        response.setEntity(page.render().getBytes(UTF_8));
        response.getHeaders().putSingle("Content-Type", ConsolePage.HTML);
    }

    private static String titleOf(int status) {
        return switch (status) {
            case 403 -> "You may not do this";
            case 404 -> "This page does not exist";
            case 503 -> "The hub cannot answer now";
            default -> "This page cannot be shown";
        };
    }
}
