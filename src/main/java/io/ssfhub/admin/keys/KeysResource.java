package io.ssfhub.admin.keys;

import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.keys.KeyService.KeyReport;
import io.ssfhub.admin.keys.KeyService.NewKey;
import io.ssfhub.admin.keys.KeyService.Resealed;
import io.ssfhub.admin.keys.KeyService.TestSet;
import io.ssfhub.admin.settings.TestEvent;
import io.ssfhub.platform.rest.Items;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestPath;

/** The REST endpoints of {@link KeyService}. */
@Path("/api/v1")
@Tag(name = "keys")
public class KeysResource {

    private final KeyService keys;

    KeysResource(KeyService keys) {
        this.keys = keys;
    }

    @GET
    @Path("keys")
    @Authenticated
    @Operation(summary = "List the hub's keys")
    public Uni<Items<KeyReport>> list() {
        return keys.list().map(Items::new);
    }

    @POST
    @Path("keys")
    @ResponseStatus(201)
    @Operation(summary = "Rotate to a generated or a supplied key")
    public Uni<KeyReport> rotate(NewKey request) {
        return keys.rotate(request);
    }

    @DELETE
    @Path("keys/{kid}")
    @Operation(summary = "Withdraw and erase a key that is not in use")
    public Uni<Void> withdraw(@RestPath String kid) {
        return keys.withdraw(kid);
    }

    @POST
    @Path("reseal")
    @Operation(summary = "Encrypt under HUB_SECRET_KEY what is stored under HUB_OTHER_SECRET_KEY")
    public Uni<Resealed> reseal() {
        return keys.reseal();
    }

    @POST
    @Path("test-tokens")
    @Operation(summary = "Sign a test event with the hub's key, for the audience ssf-hub-test")
    public Uni<TestSet> signTestEvent(TestEvent event) {
        return keys.signTestEvent(event);
    }
}
