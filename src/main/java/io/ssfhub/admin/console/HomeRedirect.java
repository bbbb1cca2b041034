package io.ssfhub.admin.console;

import io.ssfhub.admin.login.ConsoleUrl;
import jakarta.annotation.security.PermitAll;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** Leads a browser from the hub's own URL to the console. */
@Path("/")
@PermitAll
public class HomeRedirect {
    @GET
    public Response toConsole() {
        return ConsoleUrl.redirect(ConsoleUrl.HOME);
    }
}
