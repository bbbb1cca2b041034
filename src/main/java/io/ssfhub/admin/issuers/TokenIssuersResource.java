package io.ssfhub.admin.issuers;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.settings.Saved;
import io.ssfhub.admin.settings.TestResult;
import io.ssfhub.platform.rest.Items;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestResponse;

/** The REST endpoints of {@link TokenIssuerService}. */
@Path("/api/v1/token-issuers")
@Tag(name = "check")
public class TokenIssuersResource {

    private final TokenIssuerService issuers;

    TokenIssuersResource(TokenIssuerService issuers) {
        this.issuers = issuers;
    }

    @GET
    @Authenticated
    @Operation(summary = "List the token issuers")
    public Uni<Items<TokenIssuerReport>> list() {
        return issuers.list().map(Items::new);
    }

    @GET
    @Path("{name}")
    @Authenticated
    @Operation(summary = "Read a token issuer")
    public Uni<TokenIssuerReport> get(@RestPath String name) {
        return issuers.get(name);
    }

    @PUT
    @Path("{name}")
    @Operation(summary = "Create or replace a token issuer")
    public Uni<RestResponse<TokenIssuerReport>> put(@RestPath String name, ObjectNode settings) {
        return issuers.put(name, settings).map(Saved::toResponse);
    }

    @DELETE
    @Path("{name}")
    @Operation(summary = "Delete a token issuer")
    public Uni<Void> delete(@RestPath String name) {
        return issuers.delete(name);
    }

    @GET
    @Path("{name}/test")
    @Authenticated
    @Operation(summary = "Fetch the issuer's keys now")
    public Uni<TestResult> test(@RestPath String name) {
        return issuers.test(name);
    }
}
