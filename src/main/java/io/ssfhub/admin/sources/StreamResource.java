package io.ssfhub.admin.sources;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.platform.rest.Responses;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.stream.ManagedStream;
import io.ssfhub.source.stream.StreamConfiguration;
import io.ssfhub.source.stream.StreamStatus;
import io.ssfhub.source.stream.StreamSubjects;
import io.ssfhub.source.stream.StreamSuspensions;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;
import org.jboss.resteasy.reactive.RestPath;

/**
 * REST endpoints for the stream management operations of SSF §8.1. The hub calls the transmitter on the operator's
 * behalf, using the source's credentials.
 */
@Path("/api/v1/sources/{name}")
public class StreamResource {
    private final SourceLifecycle lifecycle;
    private final StreamSubjects subjects;
    private final StreamSuspensions suspensions;

    StreamResource(SourceLifecycle lifecycle, StreamSubjects subjects, StreamSuspensions suspensions) {
        this.lifecycle = lifecycle;
        this.subjects = subjects;
        this.suspensions = suspensions;
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    @Path("streams")
    public Uni<Response> list(@RestPath String name) {
        return findStream(name)
                .chain(ManagedStream::list)
                .map(all -> Responses.items(
                        all.stream().map(StreamConfiguration::json).toList(), null));
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    @Path("stream")
    public Uni<Response> read(@RestPath String name) {
        return findStream(name).chain(ManagedStream::read).map(stream -> Responses.ok(stream.json()));
    }

    @PATCH
    @Path("stream")
    @Audited("update stream")
    public Uni<Response> update(@RestPath String name, byte[] body) {
        return change(name, false, body);
    }

    @PUT
    @Path("stream")
    @Audited("replace stream")
    public Uni<Response> replace(@RestPath String name, byte[] body) {
        return change(name, true, body);
    }

    private Uni<Response> change(String name, boolean replace, byte[] body) {
        Fields fields = Requests.body(body, "events_requested", "description");
        List<String> events = fields.texts("events_requested").stream()
                .map(type -> fields.parsed("events_requested", type, EventType::resolve))
                .toList();
        if (events.isEmpty() && fields.has("events_requested")) {
            throw fields.invalid("events_requested", "expected at least one event type");
        }
        String description = fields.text("description");
        return findStream(name)
                .chain(stream -> stream.change(replace, events, description))
                .map(changed -> Responses.ok(changed.json()));
    }

    @DELETE
    @Path("stream")
    @Audited("delete stream")
    public Uni<Response> delete(@RestPath String name) {
        return lifecycle
                .find(name)
                .chain(found -> lifecycle.deleteStream(found, requireManagedStream(found)))
                .replaceWith(() -> Responses.empty(204));
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    @Path("stream/status")
    public Uni<Response> status(@RestPath String name) {
        return findStream(name).chain(ManagedStream::status).map(Responses::ok);
    }

    @PUT
    @Path("stream/status")
    @Audited("set stream status")
    public Uni<Response> setStatus(@RestPath String name, byte[] body) {
        Fields fields = Requests.body(body, "status", "reason");
        StreamStatus status = new StreamStatus(
                fields.required(
                        "status",
                        fields.choice("status", StreamStatus.State.class, Json::label),
                        "enabled, paused or disabled"),
                fields.text("reason"));
        return findStream(name).chain(stream -> stream.setStatus(status)).map(Responses::ok);
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    @Path("subjects")
    public Uni<Response> subjects(@RestPath String name) {
        return lifecycle
                .find(name)
                .chain(found -> subjects.list(found.source()))
                .map(entries -> Responses.items(
                        entries.stream()
                                .map(entry -> Json.object()
                                        .<ObjectNode>set(
                                                "subject", entry.subject().json())
                                        .put("included", entry.included())
                                        .put("listed_in_source", entry.listed())
                                        .put("refusal", entry.rejectionReason()))
                                .toList(),
                        null));
    }

    @POST
    @Path("subjects/add")
    @Audited("add subject")
    public Uni<Response> addSubject(@RestPath String name, byte[] body) {
        Fields fields = Requests.body(body, "subject", "verified");
        Subject subject = readSubject(fields);
        Boolean verified = fields.has("verified") ? Boolean.valueOf(fields.flag("verified")) : null;
        return findStream(name)
                .chain(stream -> stream.changeSubject(subject, true, verified))
                .replaceWith(() -> Responses.empty(204));
    }

    @POST
    @Path("subjects/remove")
    @Audited("remove subject")
    public Uni<Response> removeSubject(@RestPath String name, byte[] body) {
        Subject subject = readSubject(Requests.body(body, "subject"));
        return lifecycle
                .find(name)
                .chain(found -> {
                    if (found.source().stream().subjects().contains(subject)) {
                        throw new ProblemException(
                                409,
                                "the source lists this subject, so the hub would add it again;"
                                        + " take it out of 'subjects'");
                    }
                    return requireManagedStream(found).changeSubject(subject, false, null);
                })
                .replaceWith(() -> Responses.empty(204));
    }

    private static Subject readSubject(Fields fields) {
        return fields.parsed("subject", fields.raw("subject"), json -> Subject.read(json, "subject"));
    }

    @POST
    @Path("verify")
    @Audited("verify stream")
    public Uni<Response> verify(@RestPath String name) {
        return findStream(name).chain(ManagedStream::requestVerification).replaceWith(() -> Responses.empty(202));
    }

    @POST
    @Path("suspend")
    @Audited("suspend stream management")
    public Uni<Response> suspend(@RestPath String name) {
        return findStream(name).chain(() -> suspensions.suspend(name)).replaceWith(() -> Responses.empty(204));
    }

    @POST
    @Path("resume")
    @Audited("resume stream management")
    public Uni<Response> resume(@RestPath String name) {
        return findStream(name).chain(() -> suspensions.resume(name)).replaceWith(() -> Responses.empty(204));
    }

    @POST
    @Path("authorization")
    @Audited("begin authorization")
    public Uni<Response> authorize(@RestPath String name) {
        return lifecycle
                .find(name)
                .chain(found ->
                        AuthorizationResource.requireCodeGrantCredentials(found).beginAuthorization())
                .map(url -> Responses.ok(Json.object().put("authorization_url", url.toString())));
    }

    private Uni<ManagedStream> findStream(String name) {
        return lifecycle.find(name).map(StreamResource::requireManagedStream);
    }

    private static ManagedStream requireManagedStream(SourceConnection connection) {
        ManagedStream stream = connection.stream();
        if (stream == null) {
            throw new ProblemException(409, "this source has no 'auth', so its stream is managed at the transmitter");
        }
        return stream;
    }
}
