package io.ssfhub.admin.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.login.Form;
import io.ssfhub.admin.sources.SourceDiagnosticsResource;
import io.ssfhub.admin.sources.SourcesResource;
import io.ssfhub.admin.sources.StreamResource;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.source.settings.SourceUpdates;
import io.ssfhub.validation.token.Profile;
import io.vertx.ext.web.RoutingContext;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.Map;
import java.util.stream.Stream;
import org.jboss.resteasy.reactive.RestPath;
import org.jspecify.annotations.Nullable;

/** The console pages that add, show and change sources. */
@Path("/console")
@BrowserResource
public class SourcePages {
    private static final String[] NEW_SOURCE_FIELDS = {"issuer", "profile", "delivery", "audience", "push_authorization"
    };

    private final PageRenderer pages;
    private final SourcesResource sources;
    private final StreamResource streams;
    private final SourceDiagnosticsResource diagnostics;

    SourcePages(
            PageRenderer pages,
            SourcesResource sources,
            StreamResource streams,
            SourceDiagnosticsResource diagnostics) {
        this.pages = pages;
        this.sources = sources;
        this.streams = streams;
        this.diagnostics = diagnostics;
    }

    @GET
    @Path("sources")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response list(RoutingContext request) {
        return pages.show(request, "sources", PageRenderer.awaitJson(sources.list()));
    }

    @GET
    @Path("add-source")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response showAddForm(RoutingContext request) {
        return renderAddForm(request, Json.object(), null);
    }

    private Response renderAddForm(RoutingContext request, ObjectNode submitted, @Nullable String error) {
        return pages.show(
                request,
                error == null ? 200 : 400,
                "add-source",
                Json.object()
                        .put("mistake", error)
                        .<ObjectNode>set("typed", submitted)
                        .set(
                                "profiles",
                                Json.array(Stream.of(Profile.values())
                                        .map(Profile::label)
                                        .toList())));
    }

    @POST
    @Path("add-source")
    public Response add(RoutingContext request, byte[] body) {
        Form form = pages.readForm(request, body);
        String name = requireNonNullElse(form.text("name"), "");
        ObjectNode settings = form.json(NEW_SOURCE_FIELDS);
        if (form.text("client_id") != null || form.text("client_secret") != null) {
            settings.set("auth", form.json("client_id", "client_secret").put("type", "client_credentials"));
        }
        try {
            if (PageRenderer.awaitJson(sources.list())
                    .get("items")
                    .valueStream()
                    .anyMatch(source -> source.path("name").asText().equals(name))) {
                throw new InvalidFieldException("name", "is that of a source which is there already");
            }
            PageRenderer.awaitJson(sources.put(name, Json.bytes(settings)));
            return pages.redirectWithNotice(request, PageRenderer.Notice.SAVED, sourcePath(name));
        } catch (InvalidFieldException e) {
            return renderAddForm(
                    request,
                    form.json("name", "issuer", "profile", "delivery", "audience", "client_id"),
                    e.getMessage());
        }
    }

    @GET
    @Path("sources/{name}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response show(RoutingContext request, @RestPath String name) {
        ObjectNode data = Json.object();
        if (request.queryParams().contains("test")) {
            data.set("test", PageRenderer.awaitJson(diagnostics.test(name)));
        }
        return renderSource(request, 200, name, data, null);
    }

    private Response renderSource(
            RoutingContext request, int status, String name, ObjectNode data, @Nullable String submitted) {
        ObjectNode source = PageRenderer.awaitJson(sources.read(name));
        data.set("source", source);
        data.set(
                "subjects",
                source.has("auth")
                        ? PageRenderer.awaitJson(streams.subjects(name)).get("items")
                        : Json.array());
        data.get("subjects").forEach(entry -> ((ObjectNode) entry).put("written", Json.write(entry.get("subject"))));
        String settings = PageRenderer.prettyPrint(source.deepCopy().without(SourceUpdates.READ_ONLY_FIELDS));
        return Response.status(status)
                .type(PageRenderer.HTML)
                .entity(pages.render(
                        request, "source", data, Map.of("settings", requireNonNullElse(submitted, settings))))
                .build();
    }

    @POST
    @Path("sources/{name}/edit")
    public Response edit(RoutingContext request, @RestPath String name, byte[] body) {
        String submitted = requireNonNullElse(pages.readForm(request, body).text("settings"), "");
        try {
            ObjectNode saved = PageRenderer.awaitJson(sources.put(name, submitted.getBytes(UTF_8)));
            // A redirect would lose a generated credential, which only this response has.
            return saved.has(SourceUpdates.CREDENTIAL)
                    ? renderSource(request, 200, name, saved.retain(SourceUpdates.CREDENTIAL), null)
                    : pages.redirectWithNotice(request, PageRenderer.Notice.SAVED, sourcePath(name));
        } catch (InvalidFieldException | ProblemException e) {
            return renderSource(request, 400, name, Json.object().put("mistake", e.getMessage()), submitted);
        }
    }

    @POST
    @Path("sources/{name}/stream")
    public Response changeStream(RoutingContext request, @RestPath String name, byte[] body) {
        Form form = pages.readForm(request, body);
        PageRenderer.awaitJson(
                switch (String.valueOf(form.text("do"))) {
                    case "verify" -> streams.verify(name);
                    case "pause" ->
                        streams.setStatus(name, Json.bytes(Json.object().put("status", "paused")));
                    case "resume" ->
                        streams.setStatus(name, Json.bytes(Json.object().put("status", "enabled")));
                    case "add" -> streams.addSubject(name, subjectIn(form));
                    case "remove" -> streams.removeSubject(name, subjectIn(form));
                    default -> throw new InvalidFieldException("do", "expected verify, pause, resume, add or remove");
                });
        return pages.redirectWithNotice(request, PageRenderer.Notice.ASKED, sourcePath(name));
    }

    private static byte[] subjectIn(Form form) {
        Fields fields = Fields.ofJson(form.json("subject"));
        Subject subject = fields.required(
                "subject",
                fields.optional(
                        "subject",
                        text -> Subject.parseOperatorInput(
                                text.startsWith("{") ? Json.parseObject(text) : TextNode.valueOf(text))),
                "an address, an id, or a subject as JSON");
        return Json.bytes(Json.object().set("subject", subject.json()));
    }

    @POST
    @Path("sources/{name}/management")
    public Response changeManagement(RoutingContext request, @RestPath String name, byte[] body) {
        PageRenderer.awaitJson(
                switch (String.valueOf(pages.readForm(request, body).text("do"))) {
                    case "suspend" -> streams.suspend(name);
                    case "resume" -> streams.resume(name);
                    default -> throw new InvalidFieldException("do", "expected suspend or resume");
                });
        return pages.redirectWithNotice(request, PageRenderer.Notice.SAVED, sourcePath(name));
    }

    @POST
    @Path("sources/{name}/delete")
    public Response delete(RoutingContext request, @RestPath String name, byte[] body) {
        pages.readForm(request, body);
        PageRenderer.awaitJson(sources.delete(name));
        return pages.redirectWithNotice(request, PageRenderer.Notice.DELETED, "/console/sources");
    }

    private static String sourcePath(String name) {
        return "/console/sources/" + name;
    }
}
