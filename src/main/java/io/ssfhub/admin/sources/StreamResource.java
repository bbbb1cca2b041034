package io.ssfhub.admin.sources;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.sources.StreamService.AuthorizationStart;
import io.ssfhub.admin.sources.StreamService.StreamChange;
import io.ssfhub.admin.sources.StreamService.StreamStatusChange;
import io.ssfhub.admin.sources.StreamService.StreamSubjectReport;
import io.ssfhub.admin.sources.StreamService.SubjectAddition;
import io.ssfhub.admin.sources.StreamService.SubjectRemoval;
import io.ssfhub.platform.rest.Items;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestPath;

/** The REST endpoints of {@link StreamService}. */
@Path("/api/v1/sources")
@Tag(name = "streams")
public class StreamResource {

    private final StreamService streams;

    StreamResource(StreamService streams) {
        this.streams = streams;
    }

    @GET
    @Path("{name}/streams")
    @Authenticated
    @Operation(summary = "List every stream that the source's credential can see")
    public Uni<Items<ObjectNode>> list(@RestPath String name) {
        return streams.list(name).map(Items::new);
    }

    @GET
    @Path("{name}/stream")
    @Authenticated
    @Operation(summary = "Read the stream from the transmitter")
    public Uni<ObjectNode> read(@RestPath String name) {
        return streams.read(name);
    }

    @PATCH
    @Path("{name}/stream")
    @Operation(summary = "Update the stream")
    public Uni<ObjectNode> update(@RestPath String name, StreamChange change) {
        return streams.update(name, change);
    }

    @PUT
    @Path("{name}/stream")
    @Operation(summary = "Replace the stream. An absent field is taken from the source.")
    public Uni<ObjectNode> replace(@RestPath String name, StreamChange change) {
        return streams.replace(name, change);
    }

    @DELETE
    @Path("{name}/stream")
    @Operation(summary = "Delete the stream. Stream management then creates another.")
    public Uni<Void> delete(@RestPath String name) {
        return streams.delete(name);
    }

    @GET
    @Path("{name}/stream/status")
    @Authenticated
    @Operation(summary = "Read the stream's status from the transmitter")
    public Uni<ObjectNode> status(@RestPath String name) {
        return streams.status(name);
    }

    @PUT
    @Path("{name}/stream/status")
    @Operation(summary = "Enable, pause or disable the stream")
    public Uni<ObjectNode> setStatus(@RestPath String name, StreamStatusChange change) {
        return streams.setStatus(name, change);
    }

    @GET
    @Path("{name}/subjects")
    @Authenticated
    @Operation(summary = "List the subjects that the hub has added or removed")
    public Uni<Items<StreamSubjectReport>> subjects(@RestPath String name) {
        return streams.subjects(name).map(Items::new);
    }

    @POST
    @Path("{name}/subjects/add")
    @Operation(summary = "Add a subject to the stream")
    public Uni<Void> addSubject(@RestPath String name, SubjectAddition request) {
        return streams.addSubject(name, request);
    }

    @POST
    @Path("{name}/subjects/remove")
    @Operation(summary = "Remove a subject from the stream")
    public Uni<Void> removeSubject(@RestPath String name, SubjectRemoval request) {
        return streams.removeSubject(name, request);
    }

    @POST
    @Path("{name}/verify")
    @ResponseStatus(202)
    @Operation(summary = "Ask for a verification event")
    public Uni<Void> verify(@RestPath String name) {
        return streams.verify(name);
    }

    @POST
    @Path("{name}/suspend")
    @Operation(summary = "Suspend stream management. Events are still received.")
    public Uni<Void> suspend(@RestPath String name) {
        return streams.suspend(name);
    }

    @POST
    @Path("{name}/resume")
    @Operation(summary = "Resume stream management")
    public Uni<Void> resume(@RestPath String name) {
        return streams.resume(name);
    }

    @POST
    @Path("{name}/authorization")
    @Operation(summary = "Begin the authorization code grant")
    public Uni<AuthorizationStart> authorize(@RestPath String name) {
        return streams.authorize(name);
    }
}
