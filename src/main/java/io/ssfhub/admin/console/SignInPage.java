package io.ssfhub.admin.console;

import static java.util.Objects.requireNonNull;

import io.quarkus.qute.TemplateInstance;
import io.ssfhub.admin.auth.OidcAccess;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.login.ConsoleUrl;
import io.ssfhub.platform.config.LaunchProperties;
import io.ssfhub.platform.rest.ProblemException;
import jakarta.annotation.security.PermitAll;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.Map;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Serves the parts of the console that need no session: the sign-in page, the stylesheet, the script and the icon. */
@Path("/console")
@BrowserResource
@PermitAll
public class SignInPage {
    private static final Map<String, String> ASSETS =
            Map.of("console.css", "text/css", "console.js", "text/javascript", "icon.svg", "image/svg+xml");

    private final ConsolePage page;
    private final OidcAccess oidc;
    private final ConsoleUrl consoleUrl;
    private final LaunchProperties launch;

    SignInPage(ConsolePage page, OidcAccess oidc, ConsoleUrl consoleUrl, LaunchProperties launch) {
        this.page = page;
        this.oidc = oidc;
        this.consoleUrl = consoleUrl;
        this.launch = launch;
    }

    @GET
    @Path("signin")
    public Response signIn(@RestQuery @Nullable String next) {
        return page.show(template(next, null));
    }

    TemplateInstance template(@Nullable String next, @Nullable String problem) {
        return Templates.signIn(
                consoleUrl.pageOrHome(next),
                launch.adminTokenFile().isPresent(),
                oidc.provider()
                        .filter(provider -> provider.console() != null)
                        .map(provider -> URI.create(provider.issuer().issuer()).getHost())
                        .orElse(null),
                problem);
    }

    @GET
    @Path("assets/{file}")
    public Response asset(@RestPath String file) throws IOException {
        if (!ASSETS.containsKey(file)) {
            throw new ProblemException(404, "the console has no such file");
        }
        try (InputStream content = requireNonNull(SignInPage.class.getResourceAsStream("/console/" + file))) {
            return Response.ok(content.readAllBytes(), ASSETS.get(file))
                    .header("Cache-Control", "max-age=300")
                    .build();
        }
    }
}
