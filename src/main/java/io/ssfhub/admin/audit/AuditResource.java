package io.ssfhub.admin.audit;

import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.audit.AuditService.AuditQuery;
import io.ssfhub.admin.audit.AuditService.AuditReport;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.QueryRecord;
import io.ssfhub.platform.rest.RecordReader;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.UriInfo;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;

/** The REST endpoints of {@link AuditService}. */
@Path("/api/v1/audit")
@Tag(name = "access")
public class AuditResource {

    private final AuditService audit;
    private final RecordReader records;

    AuditResource(AuditService audit, RecordReader records) {
        this.audit = audit;
        this.records = records;
    }

    @GET
    @Authenticated
    @QueryRecord(AuditQuery.class)
    @Operation(summary = "List the changes that operators have made, newest first")
    public Uni<Items<AuditReport>> search(UriInfo uri) {
        return audit.search(records.readQuery(uri, AuditQuery.class));
    }
}
