package io.ssfhub.admin.sessions;

import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.sessions.RegisteredSessionService.NewSession;
import io.ssfhub.admin.sessions.RegisteredSessionService.SessionQuery;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.QueryRecord;
import io.ssfhub.platform.rest.RecordReader;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.UriInfo;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestResponse;

/** The REST endpoints of {@link RegisteredSessionService}. */
@Path("/api/v1/sessions")
@Tag(name = "sessions")
public class SessionsResource {

    private final RegisteredSessionService sessions;
    private final RecordReader records;

    SessionsResource(RegisteredSessionService sessions, RecordReader records) {
        this.sessions = sessions;
        this.records = records;
    }

    @POST
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.CHECKER})
    @Operation(summary = "Register a session, or repeat its registration")
    public Uni<RestResponse<SessionReport>> register(NewSession request) {
        return sessions.register(request)
                .map(registered -> RestResponse.status(
                        registered.isNew() ? RestResponse.Status.CREATED : RestResponse.Status.OK,
                        registered.session()));
    }

    @GET
    @Authenticated
    @QueryRecord(SessionQuery.class)
    @Operation(summary = "Search sessions, newest first")
    public Uni<Items<SessionReport>> search(UriInfo uri) {
        return sessions.search(records.readQuery(uri, SessionQuery.class));
    }

    @GET
    @Path("{id}")
    @Authenticated
    @Operation(summary = "Read a session")
    public Uni<SessionReport> get(@RestPath String id) {
        return sessions.get(id);
    }

    @DELETE
    @Path("{id}")
    @Authenticated
    @Operation(summary = "Delete a session. Nothing is revoked.")
    public Uni<Void> delete(@RestPath String id) {
        return sessions.delete(id);
    }
}
