package io.ssfhub.admin.auth;

import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.auth.ApiTokenService.ApiTokenChange;
import io.ssfhub.admin.auth.ApiTokenService.ApiTokenValue;
import io.ssfhub.admin.auth.ApiTokenService.CallerReport;
import io.ssfhub.admin.auth.ApiTokenService.NewApiToken;
import io.ssfhub.platform.rest.Items;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseHeader;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestPath;

/** The REST endpoints of {@link ApiTokenService}. */
@Path("/api/v1")
@Tag(name = "access")
public class ApiTokensResource {

    private final ApiTokenService tokens;

    ApiTokensResource(ApiTokenService tokens) {
        this.tokens = tokens;
    }

    @GET
    @Path("whoami")
    @Authenticated
    @Operation(summary = "Return the caller's name and roles")
    public Uni<CallerReport> whoami() {
        return tokens.whoami();
    }

    @GET
    @Path("tokens")
    @Authenticated
    @Operation(summary = "List the API tokens")
    public Uni<Items<ApiTokenReport>> list() {
        return tokens.list().map(Items::new);
    }

    @POST
    @Path("tokens")
    @ResponseStatus(201)
    @ResponseHeader(name = "Cache-Control", value = "no-store")
    @Operation(summary = "Create an API token. Only this response has its value.")
    public Uni<ApiTokenReport> create(NewApiToken request) {
        return tokens.create(request);
    }

    @PATCH
    @Path("tokens/{id}")
    @Operation(summary = "Change an API token's role, expiry or issuers")
    public Uni<ApiTokenReport> change(@RestPath String id, ApiTokenChange request) {
        return tokens.change(id, request);
    }

    @POST
    @Path("tokens/test")
    @Operation(summary = "Find the API token that has a value")
    public Uni<ApiTokenReport> test(ApiTokenValue request) {
        return tokens.test(request);
    }

    @DELETE
    @Path("tokens/{id}")
    @Operation(summary = "Revoke an API token")
    public Uni<Void> revoke(@RestPath String id) {
        return tokens.revoke(id);
    }
}
