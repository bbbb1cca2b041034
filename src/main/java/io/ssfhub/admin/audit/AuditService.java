package io.ssfhub.admin.audit;

import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.Paging;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Lists the changes that operators have made. */
@Singleton
public class AuditService {
    @RegisterForReflection
    public record AuditQuery(@Nullable String operator, Paging paging) {}

    public record AuditReport(Instant at, String operator, String change, String target) {}

    private final AuditTrail trail;

    AuditService(AuditTrail trail) {
        this.trail = trail;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Items<AuditReport>> search(AuditQuery query) {
        return trail.find(query.operator(), query.paging())
                .map(found -> query.paging()
                        .page(
                                found,
                                entry -> new AuditReport(entry.madeAt, entry.operator, entry.change, entry.target),
                                AuditEntry::position));
    }
}
