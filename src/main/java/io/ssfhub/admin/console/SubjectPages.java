package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.issuers.TokenIssuerService;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.sessions.RegisteredSessionService;
import io.ssfhub.admin.subjects.FactService;
import io.ssfhub.admin.subjects.FactService.BlockQuery;
import io.ssfhub.admin.subjects.FactService.LinkQuery;
import io.ssfhub.admin.subjects.ManualEvents.Restriction;
import io.ssfhub.admin.subjects.SubjectDirectory.Person;
import io.ssfhub.admin.subjects.SubjectErasure.ErasureResult;
import io.ssfhub.admin.subjects.SubjectService;
import io.ssfhub.admin.subjects.SubjectService.ErasureRequest;
import io.ssfhub.admin.subjects.SubjectService.LiftCommand;
import io.ssfhub.admin.subjects.SubjectService.PrefixQuery;
import io.ssfhub.admin.subjects.SubjectService.SubjectCommand;
import io.ssfhub.admin.subjects.SubjectService.SubjectQuery;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.Requests;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The console pages that find a subject, show why it is allowed or denied, and list who is blocked. */
@Path("/console")
@BrowserResource
public class SubjectPages {
    private static final int MAX_LINKS = 100;

    private final ConsolePage page;
    private final SubjectService subjects;
    private final FactService facts;
    private final RegisteredSessionService sessions;
    private final TokenIssuerService issuers;
    private final SettingsDirectory directory;

    SubjectPages(
            ConsolePage page,
            SubjectService subjects,
            FactService facts,
            RegisteredSessionService sessions,
            TokenIssuerService issuers,
            SettingsDirectory directory) {
        this.page = page;
        this.subjects = subjects;
        this.facts = facts;
        this.sessions = sessions;
        this.issuers = issuers;
        this.directory = directory;
    }

    @GET
    @Path("subjects")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response subjects() {
        return page.query("subject").isEmpty() ? search() : showSubject(null);
    }

    private Response search() {
        String prefix = page.query("prefix");
        return page.show(Templates.subjects(prefix, prefix.isEmpty() ? List.of() : people(prefix)));
    }

    private List<Person> people(String prefix) {
        return page.attempt(() -> await(subjects.search(new PrefixQuery(prefix))))
                .orElse(List.of());
    }

    private Response showSubject(@Nullable ErasureResult erasure) {
        return page.attempt(() -> await(subjects.report(page.readQuery(SubjectQuery.class))))
                .map(report -> page.show(Templates.subject(
                        SubjectView.of(report, page.query("issuer"), await(issuers.list())),
                        report,
                        report.seen() ? List.of() : people(report.subject()),
                        await(facts.links(new LinkQuery(report.subject(), null, Paging.newest(MAX_LINKS))))
                                .items(),
                        erasure)))
                .orElseGet(this::search);
    }

    @POST
    @Path("subjects")
    public Response change(byte[] body) {
        return page.submit(
                body,
                button -> switch (button) {
                    case "revoke" -> doneOrWarn(subjects.revoke(command()), Notice.REVOKED);
                    case "block" -> doneOrWarn(subjects.block(command()), Notice.BLOCKED);
                    case "recycle" -> page.done(subjects.recycle(command()), Notice.RECYCLED);
                    case "lift" -> lift();
                    case "erase" -> Optional.of(showSubject(await(subjects.erase(page.read(ErasureRequest.class)))));
                    case "delete-link" -> page.done(facts.deleteLink(page.field("id")), Notice.DELETED);
                    case "delete-session" -> page.done(sessions.delete(page.field("id")), Notice.DELETED);
                    default -> throw ConsolePage.unknownButton();
                },
                this::subjects);
    }

    @GET
    @Path("blocked")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response blocked() {
        return page.show(Templates.blocked(page.search(BlockQuery.class, facts::blocks), directory.senders()));
    }

    @POST
    @Path("blocked")
    public Response liftFromList(byte[] body) {
        return page.submit(body, button -> lift(), this::blocked);
    }

    private Optional<Response> lift() {
        LiftCommand command = page.read(LiftCommand.class);
        return page.done(
                subjects.lift(command), command.what() == Restriction.BLOCK ? Notice.BLOCK_LIFTED : Notice.RISK_LIFTED);
    }

    private SubjectCommand command() {
        SubjectCommand typed = page.read(SubjectCommand.class);
        String part = page.typed("part", "user");
        if (part.equals("user")) {
            return typed;
        }
        ObjectNode subject =
                Json.object().put("format", "complex").set(part, typed.subject().json());
        return new SubjectCommand(
                Requests.field("part", subject, Subject::parseOperatorInput), typed.issuer(), typed.reason());
    }

    private Optional<Response> doneOrWarn(Uni<EventReport> change, Notice notice) {
        List<String> warnings = await(change).warnings();
        return warnings == null
                ? page.done(Unis.done(), notice)
                : page.say("warn", "Stored. " + String.join(" ", warnings));
    }
}
