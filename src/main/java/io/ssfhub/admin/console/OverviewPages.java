package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;

import io.ssfhub.admin.actions.ActionReport;
import io.ssfhub.admin.actions.ActionService;
import io.ssfhub.admin.audit.AuditService;
import io.ssfhub.admin.audit.AuditService.AuditQuery;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.overview.SetupService;
import io.ssfhub.admin.sources.SourceService;
import io.ssfhub.admin.subjects.OverviewService;
import io.ssfhub.admin.subjects.OverviewService.Overview;
import io.ssfhub.admin.subjects.OverviewService.OverviewQuery;
import io.ssfhub.platform.rest.ApiRoles;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** The console's overview page and audit trail page. */
@Path("/console")
@BrowserResource
public class OverviewPages {

    private final ConsolePage page;
    private final OverviewService overviews;
    private final SetupService setup;
    private final SourceService sources;
    private final ActionService actions;
    private final AuditService audit;

    OverviewPages(
            ConsolePage page,
            OverviewService overviews,
            SetupService setup,
            SourceService sources,
            ActionService actions,
            AuditService audit) {
        this.page = page;
        this.overviews = overviews;
        this.setup = setup;
        this.sources = sources;
        this.actions = actions;
        this.audit = audit;
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response overview() {
        Overview overview = await(overviews.overview(page.readQuery(OverviewQuery.class)));
        return page.show(Templates.overview(
                overview,
                await(setup.setup()),
                Chart.of(overview.counts()),
                await(sources.list()),
                await(actions.list()).stream()
                        .filter(ActionReport::needsAttention)
                        .toList()));
    }

    @GET
    @Path("audit")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response audit() {
        return page.show(Templates.audit(page.search(AuditQuery.class, audit::search)));
    }
}
