package io.ssfhub.admin.events;

import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.events.EventService.EventQuery;
import io.ssfhub.admin.events.EventService.FeedQuery;
import io.ssfhub.admin.events.RecoveryService.RecoveryRequest;
import io.ssfhub.admin.events.RecoveryService.ReplayRequest;
import io.ssfhub.admin.events.RecoveryService.Replayed;
import io.ssfhub.admin.events.RecoveryService.RepublishRequest;
import io.ssfhub.admin.events.RecoveryService.Republished;
import io.ssfhub.admin.events.RejectionService.RejectionQuery;
import io.ssfhub.admin.events.RejectionService.Revalidated;
import io.ssfhub.admin.events.RejectionService.RevalidationRequest;
import io.ssfhub.enforcement.recovery.ManualRecovery;
import io.ssfhub.ingest.inbox.RejectionReport;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.QueryRecord;
import io.ssfhub.platform.rest.RecordReader;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.UriInfo;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.RestPath;

/** The REST endpoints for events, rejections and recovery. */
@Path("/api/v1")
@Tag(name = "events")
public class EventsResource {

    private final EventService events;
    private final RejectionService rejections;
    private final RecoveryService recovery;
    private final RecordReader records;

    EventsResource(EventService events, RejectionService rejections, RecoveryService recovery, RecordReader records) {
        this.events = events;
        this.rejections = rejections;
        this.recovery = recovery;
        this.records = records;
    }

    @GET
    @Path("events")
    @Authenticated
    @QueryRecord(EventQuery.class)
    @Operation(summary = "Search events, newest first")
    public Uni<Items<EventReport>> search(UriInfo uri) {
        return events.search(records.readQuery(uri, EventQuery.class));
    }

    @GET
    @Path("events/feed")
    @Authenticated
    @QueryRecord(FeedQuery.class)
    @Operation(summary = "List the events that were committed since the last call")
    public Uni<Items<EventReport>> feed(UriInfo uri) {
        return events.feed(records.readQuery(uri, FeedQuery.class));
    }

    @GET
    @Path("events/{id}")
    @Authenticated
    @Operation(summary = "Read an event, with its deliveries")
    public Uni<EventReport> get(@RestPath String id) {
        return events.get(id);
    }

    @GET
    @Path("rejections")
    @Authenticated
    @QueryRecord(RejectionQuery.class)
    @Operation(summary = "Search rejections, newest first")
    public Uni<Items<RejectionReport>> searchRejections(UriInfo uri) {
        return rejections.search(records.readQuery(uri, RejectionQuery.class));
    }

    @GET
    @Path("rejections/{id}")
    @Authenticated
    @Operation(summary = "Read a rejection")
    public Uni<RejectionReport> getRejection(@RestPath String id) {
        return rejections.get(id);
    }

    @POST
    @Path("rejections/revalidate")
    @Operation(summary = "Validate a source's rejected SETs again, or one of them")
    public Uni<Revalidated> revalidate(RevalidationRequest request) {
        return rejections.revalidate(request);
    }

    @POST
    @Path("events/replay")
    @Operation(summary = "Publish a page of stored events again, oldest first")
    public Uni<Replayed> replay(ReplayRequest request) {
        return recovery.replay(request);
    }

    @POST
    @Path("events/recover")
    @Operation(summary = "Store and apply a page of the events that Kafka has and the database lacks")
    public Uni<ManualRecovery.Recovered> recover(RecoveryRequest request) {
        return recovery.recover(request);
    }

    @POST
    @Path("state/republish")
    @Operation(summary = "Publish a page of the stored facts on the state topics again")
    public Uni<Republished> republish(RepublishRequest request) {
        return recovery.republish(request);
    }
}
