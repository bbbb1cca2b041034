package io.ssfhub.admin.overview;

import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.overview.SetupService.Setup;
import io.ssfhub.admin.subjects.OverviewService;
import io.ssfhub.admin.subjects.OverviewService.Overview;
import io.ssfhub.admin.subjects.OverviewService.OverviewQuery;
import io.ssfhub.platform.rest.QueryRecord;
import io.ssfhub.platform.rest.RecordReader;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.UriInfo;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;

/** The REST endpoints of {@link OverviewService} and {@link SetupService}. */
@Path("/api/v1")
@Tag(name = "events")
public class OverviewResource {

    private final OverviewService overview;
    private final SetupService setup;
    private final RecordReader records;

    OverviewResource(OverviewService overview, SetupService setup, RecordReader records) {
        this.overview = overview;
        this.setup = setup;
        this.records = records;
    }

    @GET
    @Path("overview")
    @Authenticated
    @QueryRecord(OverviewQuery.class)
    @Operation(summary = "Summarise the hub's health, and count the events of the last hour or day")
    public Uni<Overview> overview(UriInfo uri) {
        return overview.overview(records.readQuery(uri, OverviewQuery.class));
    }

    @GET
    @Path("setup")
    @Authenticated
    @Operation(summary = "Say what the setup still lacks, with the warnings of sources and token issuers")
    public Uni<Setup> setup() {
        return setup.setup();
    }
}
