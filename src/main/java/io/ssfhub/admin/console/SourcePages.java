package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;

import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.admin.sources.DiagnosticsService;
import io.ssfhub.admin.sources.DiagnosticsService.DryRunRequest;
import io.ssfhub.admin.sources.DiagnosticsService.InspectionRequest;
import io.ssfhub.admin.sources.SourceReport;
import io.ssfhub.admin.sources.SourceService;
import io.ssfhub.admin.sources.SourceService.WithdrawalRequest;
import io.ssfhub.admin.sources.StreamService;
import io.ssfhub.admin.sources.StreamService.StreamStatusChange;
import io.ssfhub.admin.sources.StreamService.SubjectAddition;
import io.ssfhub.admin.sources.StreamService.SubjectRemoval;
import io.ssfhub.platform.rest.ApiRoles;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import org.jboss.resteasy.reactive.RestPath;

/** The console pages that show sources, operate their streams, and withdraw what they sent. */
@Path("/console")
@BrowserResource
public class SourcePages {

    private final ConsolePage page;
    private final SourceService sources;
    private final StreamService streams;
    private final DiagnosticsService diagnostics;
    private final SettingsDirectory directory;

    SourcePages(
            ConsolePage page,
            SourceService sources,
            StreamService streams,
            DiagnosticsService diagnostics,
            SettingsDirectory directory) {
        this.page = page;
        this.sources = sources;
        this.streams = streams;
        this.diagnostics = diagnostics;
        this.directory = directory;
    }

    @GET
    @Path("sources")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response list() {
        return page.show(Templates.sources(await(sources.list())));
    }

    @GET
    @Path("sources/{name}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response source(@RestPath String name) {
        return show(
                name,
                page.attempt(() -> switch (page.query("show")) {
                            case "test" -> new SourceResults(await(diagnostics.test(name)), null, null, null, null);
                            case "stream" ->
                                new SourceResults(null, null, null, List.of(await(streams.read(name))), null);
                            case "status" ->
                                new SourceResults(null, null, null, List.of(await(streams.status(name))), null);
                            case "streams" -> new SourceResults(null, null, null, await(streams.list(name)), null);
                            default -> SourceResults.NONE;
                        })
                        .orElse(SourceResults.NONE));
    }

    @POST
    @Path("sources/{name}")
    public Response change(@RestPath String name, byte[] body) {
        return page.submit(
                body,
                button -> switch (button) {
                    case "verify" -> page.done(streams.verify(name), Notice.ASKED);
                    case "status" ->
                        page.done(streams.setStatus(name, page.read(StreamStatusChange.class)), Notice.ASKED);
                    case "add" -> page.done(streams.addSubject(name, page.read(SubjectAddition.class)), Notice.ASKED);
                    case "remove" ->
                        page.done(streams.removeSubject(name, page.read(SubjectRemoval.class)), Notice.ASKED);
                    case "suspend" -> page.done(streams.suspend(name), Notice.SAVED);
                    case "resume" -> page.done(streams.resume(name), Notice.SAVED);
                    case "delete-stream" -> page.done(streams.delete(name), Notice.DELETED);
                    case "delete" -> page.done(sources.delete(name), Notice.DELETED, SettingsKind.SOURCE.listPath());
                    case "inspect" ->
                        Optional.of(show(
                                name,
                                new SourceResults(
                                        null,
                                        await(diagnostics.inspect(name, page.read(InspectionRequest.class))),
                                        null,
                                        null,
                                        null)));
                    case "dry-run" ->
                        Optional.of(show(
                                name,
                                new SourceResults(
                                        null,
                                        null,
                                        await(diagnostics.dryRun(page.read(DryRunRequest.class))),
                                        null,
                                        null)));
                    case "authorize" ->
                        Optional.of(
                                show(name, new SourceResults(null, null, null, null, await(streams.authorize(name)))));
                    default -> throw ConsolePage.unknownButton();
                },
                () -> show(name, SourceResults.NONE));
    }

    private Response show(String name, SourceResults results) {
        SourceReport source = await(sources.get(name));
        return page.show(Templates.source(
                source,
                directory.view(SettingsKind.SOURCE, source),
                source.hasManagedStream() ? await(streams.subjects(name)) : List.of(),
                results));
    }

    @GET
    @Path("withdraw")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response withdrawal() {
        return page.show(Templates.withdraw(directory.senders(), null));
    }

    @POST
    @Path("withdraw")
    public Response withdraw(byte[] body) {
        return page.submit(
                body,
                button -> Optional.of(page.show(Templates.withdraw(
                        directory.senders(),
                        await(sources.withdraw(page.field("source"), page.read(WithdrawalRequest.class)))))),
                this::withdrawal);
    }
}
