package io.ssfhub.admin.sources;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.connection.SourceConnections;
import io.ssfhub.source.stream.ManagedStream;
import io.ssfhub.source.stream.StreamConfiguration;
import io.ssfhub.source.stream.StreamStatus;
import io.ssfhub.source.stream.StreamSubjects;
import io.ssfhub.source.stream.StreamSuspensions;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The stream management operations of SSF §8.1, which the hub does with the source's credentials. Where a result is a
 * JSON tree, it is the transmitter's own answer.
 */
@Singleton
public class StreamService {
    private static final String SUBJECT = "A subject, an email address or an ID.";

    public record StreamChange(
            @Nullable List<String> eventsRequested,
            @Nullable String description) {}

    public record StreamStatusChange(
            StreamStatus.State status, @Nullable String reason) {}

    public record SubjectAddition(
            @Schema(description = SUBJECT) Subject subject,
            @Nullable Boolean verified) {}

    public record SubjectRemoval(
            @Schema(description = SUBJECT) Subject subject) {}

    public record StreamSubjectReport(
            ObjectNode subject,
            boolean included,
            boolean listedInSource,
            @Nullable String refusal) {}

    /** The URL to open in a browser within ten minutes. */
    public record AuthorizationStart(String authorizationUrl) {}

    private final SourceConnections connections;
    private final SourceLifecycle lifecycle;
    private final StreamSubjects subjects;
    private final StreamSuspensions suspensions;

    StreamService(
            SourceConnections connections,
            SourceLifecycle lifecycle,
            StreamSubjects subjects,
            StreamSuspensions suspensions) {
        this.connections = connections;
        this.lifecycle = lifecycle;
        this.subjects = subjects;
        this.suspensions = suspensions;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<List<ObjectNode>> list(String name) {
        return findStream(name)
                .chain(ManagedStream::list)
                .map(all -> all.stream().map(StreamConfiguration::json).toList());
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<ObjectNode> read(String name) {
        return findStream(name).chain(ManagedStream::read).map(StreamConfiguration::json);
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("update stream")
    public Uni<ObjectNode> update(String name, StreamChange change) {
        return change(name, false, change);
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("replace stream")
    public Uni<ObjectNode> replace(String name, StreamChange change) {
        return change(name, true, change);
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("delete stream")
    public Uni<Void> delete(String name) {
        return connections.find(name).chain(found -> lifecycle.deleteStream(found, requireManagedStream(found)));
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<ObjectNode> status(String name) {
        return findStream(name).chain(ManagedStream::status);
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("set stream status")
    public Uni<ObjectNode> setStatus(String name, StreamStatusChange change) {
        return findStream(name).chain(stream -> stream.setStatus(new StreamStatus(change.status(), change.reason())));
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<List<StreamSubjectReport>> subjects(String name) {
        return connections
                .find(name)
                .chain(found -> subjects.list(found.source()))
                .map(entries -> entries.stream()
                        .map(entry -> new StreamSubjectReport(
                                entry.subject().json(), entry.included(), entry.listed(), entry.rejectionReason()))
                        .toList());
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("add subject")
    public Uni<Void> addSubject(String name, SubjectAddition request) {
        return findStream(name).chain(stream -> stream.changeSubject(request.subject(), true, request.verified()));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("remove subject")
    public Uni<Void> removeSubject(String name, SubjectRemoval request) {
        return connections.find(name).chain(found -> {
            if (found.source().stream().subjects().contains(request.subject())) {
                throw new ProblemException(
                        409, "the source lists this subject, so the hub would add it again; take it out of 'subjects'");
            }
            return requireManagedStream(found).changeSubject(request.subject(), false, null);
        });
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("verify stream")
    public Uni<Void> verify(String name) {
        return findStream(name).chain(ManagedStream::requestVerification);
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("suspend stream management")
    public Uni<Void> suspend(String name) {
        return findStream(name).chain(() -> suspensions.suspend(name));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("resume stream management")
    public Uni<Void> resume(String name) {
        return findStream(name).chain(() -> suspensions.resume(name));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("begin authorization")
    public Uni<AuthorizationStart> authorize(String name) {
        return connections
                .find(name)
                .chain(found ->
                        AuthorizationResource.requireCodeGrantCredentials(found).beginAuthorization())
                .map(url -> new AuthorizationStart(url.toString()));
    }

    private Uni<ObjectNode> change(String name, boolean replace, StreamChange change) {
        if (List.of().equals(change.eventsRequested())) {
            throw new InvalidFieldException("events_requested", "expected at least one event type");
        }
        List<String> events = requireNonNullElse(change.eventsRequested(), List.<String>of()).stream()
                .map(type -> Requests.field("events_requested", type, EventType::resolve))
                .toList();
        return findStream(name)
                .chain(stream -> stream.change(replace, events, change.description()))
                .map(StreamConfiguration::json);
    }

    private Uni<ManagedStream> findStream(String name) {
        return connections.find(name).map(StreamService::requireManagedStream);
    }

    private static ManagedStream requireManagedStream(SourceConnection connection) {
        return Optional.ofNullable(connection.stream())
                .orElseThrow(() -> new ProblemException(
                        409, "this source has no 'auth', so its stream is managed at the transmitter"));
    }
}
