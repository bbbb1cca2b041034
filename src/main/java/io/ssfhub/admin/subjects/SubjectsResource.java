package io.ssfhub.admin.subjects;

import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.subjects.FactService.BlockQuery;
import io.ssfhub.admin.subjects.FactService.LinkQuery;
import io.ssfhub.admin.subjects.SubjectDirectory.Person;
import io.ssfhub.admin.subjects.SubjectErasure.ErasureResult;
import io.ssfhub.admin.subjects.SubjectService.ErasureRequest;
import io.ssfhub.admin.subjects.SubjectService.LiftCommand;
import io.ssfhub.admin.subjects.SubjectService.PrefixQuery;
import io.ssfhub.admin.subjects.SubjectService.SubjectCommand;
import io.ssfhub.admin.subjects.SubjectService.SubjectQuery;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.QueryRecord;
import io.ssfhub.platform.rest.RecordReader;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.UriInfo;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestPath;

/** The REST endpoints of {@link SubjectService} and {@link FactService}. */
@Path("/api/v1")
@Tag(name = "subjects")
public class SubjectsResource {

    private final SubjectService subjects;
    private final FactService facts;
    private final RecordReader records;

    SubjectsResource(SubjectService subjects, FactService facts, RecordReader records) {
        this.subjects = subjects;
        this.facts = facts;
        this.records = records;
    }

    @GET
    @Path("subjects")
    @Authenticated
    @QueryRecord(SubjectQuery.class)
    @Operation(summary = "Report all that the hub knows of a subject")
    public Uni<SubjectReport> report(UriInfo uri) {
        return subjects.report(records.readQuery(uri, SubjectQuery.class));
    }

    @GET
    @Path("subjects/search")
    @Authenticated
    @QueryRecord(PrefixQuery.class)
    @Operation(summary = "Find people by the beginning of a name")
    public Uni<Items<Person>> search(UriInfo uri) {
        return subjects.search(records.readQuery(uri, PrefixQuery.class)).map(Items::new);
    }

    @POST
    @Path("subjects/revoke")
    @ResponseStatus(202)
    @Operation(summary = "Deny the subject's sign-ins up to now")
    public Uni<EventReport> revoke(SubjectCommand request) {
        return subjects.revoke(request);
    }

    @POST
    @Path("subjects/block")
    @ResponseStatus(202)
    @Operation(summary = "Block a user or a device")
    public Uni<EventReport> block(SubjectCommand request) {
        return subjects.block(request);
    }

    @POST
    @Path("subjects/recycle")
    @ResponseStatus(202)
    @Operation(summary = "Record that an email address or phone number has a new owner")
    public Uni<EventReport> recycle(SubjectCommand request) {
        return subjects.recycle(request);
    }

    @POST
    @Path("subjects/lift")
    @ResponseStatus(202)
    @Operation(summary = "Lift blocks or risk levels")
    public Uni<EventReport> lift(LiftCommand request) {
        return subjects.lift(request);
    }

    @POST
    @Path("subjects/erase")
    @Operation(summary = "Erase one person's data from the database and the state topics")
    public Uni<ErasureResult> erase(ErasureRequest request) {
        return subjects.erase(request);
    }

    @GET
    @Path("blocks")
    @Authenticated
    @QueryRecord(BlockQuery.class)
    @Operation(summary = "List the blocks in force, with their causes")
    public Uni<Items<FactReport>> blocks(UriInfo uri) {
        return facts.blocks(records.readQuery(uri, BlockQuery.class));
    }

    @GET
    @Path("links")
    @Authenticated
    @QueryRecord(LinkQuery.class)
    @Operation(summary = "List links and address changes")
    public Uni<Items<FactReport>> links(UriInfo uri) {
        return facts.links(records.readQuery(uri, LinkQuery.class));
    }

    @DELETE
    @Path("links/{id}")
    @Operation(summary = "Delete a link or an address change")
    public Uni<Void> deleteLink(@RestPath String id) {
        return facts.deleteLink(id);
    }
}
