package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;

import io.ssfhub.admin.issuers.PolicyService;
import io.ssfhub.admin.issuers.TokenIssuerReport;
import io.ssfhub.admin.issuers.TokenIssuerService;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.platform.rest.ApiRoles;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.RestPath;

/** The console pages for token issuers and policies. */
@Path("/console")
@BrowserResource
public class GatewayPages {

    private final ConsolePage page;
    private final TokenIssuerService issuers;
    private final PolicyService policies;
    private final SettingsDirectory directory;

    GatewayPages(ConsolePage page, TokenIssuerService issuers, PolicyService policies, SettingsDirectory directory) {
        this.page = page;
        this.issuers = issuers;
        this.policies = policies;
        this.directory = directory;
    }

    @GET
    @Path("issuers")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response issuers() {
        return page.show(Templates.issuers(await(issuers.list())));
    }

    @GET
    @Path("issuers/{name}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response issuer(@RestPath String name) {
        TokenIssuerReport issuer = await(issuers.get(name));
        if (page.query("show").equals("test")) {
            page.say(await(issuers.test(name)));
        }
        return page.show(Templates.issuer(issuer, directory.view(SettingsKind.ISSUER, issuer)));
    }

    @POST
    @Path("issuers/{name}")
    public Response deleteIssuer(@RestPath String name, byte[] body) {
        return page.submit(
                body,
                button -> page.done(issuers.delete(name), Notice.DELETED, SettingsKind.ISSUER.listPath()),
                () -> issuer(name));
    }

    @GET
    @Path("policies")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response policies() {
        return page.show(Templates.policies(await(policies.list()).stream()
                .map(policy -> directory.view(SettingsKind.POLICY, policy))
                .toList()));
    }

    @GET
    @Path("policies/{name}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response policy(@RestPath String name) {
        return page.show(Templates.policy(directory.view(SettingsKind.POLICY, await(policies.get(name)))));
    }

    @POST
    @Path("policies/{name}")
    public Response deletePolicy(@RestPath String name, byte[] body) {
        return page.submit(
                body,
                button -> page.done(policies.delete(name), Notice.DELETED, SettingsKind.POLICY.listPath()),
                () -> policy(name));
    }
}
