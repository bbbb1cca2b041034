package io.ssfhub.admin.events;

import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.ingest.inbox.RejectionLog;
import io.ssfhub.ingest.inbox.RejectionReport;
import io.ssfhub.ingest.receive.RejectedTokenRevalidator;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.source.connection.SourceConnections;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.util.Optional;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Searches the rejection log, and validates rejected SETs again. */
@Singleton
public class RejectionService {
    private static final String ID = "\\d{1,18}";

    @RegisterForReflection
    public record RejectionQuery(
            @Nullable String source,
            @Nullable String err,
            @Nullable String jti,
            Paging paging) {}

    public record RevalidationRequest(
            @Schema(description = "The name of a source.") String source,

            @Schema(description = "One rejection. Default: all of the source's.") @Nullable
            String id) {}

    /** How many SETs were accepted and rejected, and the cause of one rejection. */
    public record Revalidated(
            int accepted, int refused, @Nullable String cause) {}

    private final RejectionLog rejections;
    private final RejectedTokenRevalidator revalidator;
    private final SourceConnections connections;

    RejectionService(RejectionLog rejections, RejectedTokenRevalidator revalidator, SourceConnections connections) {
        this.rejections = rejections;
        this.revalidator = revalidator;
        this.connections = connections;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Items<RejectionReport>> search(RejectionQuery query) {
        return rejections.find(query.source(), query.err(), query.jti(), query.paging());
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<RejectionReport> get(String id) {
        return (id.matches(ID) ? rejections.find(Long.parseLong(id)) : Unis.now(Optional.<RejectionReport>empty()))
                .map(found -> found.orElseThrow(() -> Requests.notFound("rejection", id)));
    }

    /** Validates one SET, or all of the source's, with the source's current settings. */
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("validate again")
    public Uni<Revalidated> revalidate(RevalidationRequest request) {
        String id = request.id();
        if (id != null && !id.matches(ID)) {
            throw new InvalidFieldException("id", "expected the id of a rejection");
        }
        return connections
                .find(request.source())
                .chain(found -> revalidator.revalidate(found, id == null ? null : Long.valueOf(id)))
                .map(result -> {
                    if (id != null && result.accepted() + result.rejected() == 0) {
                        throw new ProblemException(404, "no SET of this source is stored under this id");
                    }
                    return new Revalidated(result.accepted(), result.rejected(), result.cause());
                });
    }
}
