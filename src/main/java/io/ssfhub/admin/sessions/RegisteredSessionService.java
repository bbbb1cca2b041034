package io.ssfhub.admin.sessions;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.quarkus.security.identity.SecurityIdentity;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.sessions.SessionReport.SessionState;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.session.RegisteredSession;
import io.ssfhub.enforcement.session.RegisteredSessionStore;
import io.ssfhub.enforcement.session.SessionRegistration;
import io.ssfhub.enforcement.session.SessionService;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.rest.ApiCaller;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.Set;
import java.util.TreeSet;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Registers sessions and reports their state. A checker can access only those registered under its own name. */
@Singleton
public class RegisteredSessionService {
    public record NewSession(
            @Schema(description = "The claims of the session's token.")
            ObjectNode claims,

            @Schema(description = "The application's own ID for the session.") @Nullable
            String key,

            @Schema(description = "Default: the caller's name. Only an admin can give another.") @Nullable
            String application,

            @Schema(description = "Seconds since 1970, or an RFC 3339 time.") @Nullable
            JsonNode expiresAt) {}

    public record Registered(SessionReport session, boolean isNew) {}

    @RegisterForReflection
    public record SessionQuery(
            @Nullable String application,
            @Nullable String subject,
            @Nullable SessionState state,
            Paging paging) {}

    private final SessionService sessions;
    private final RegisteredSessionStore store;
    private final DecisionService decisions;
    private final SecurityIdentity caller;
    private final HubConfig config;
    private final Clock clock;

    RegisteredSessionService(
            SessionService sessions,
            RegisteredSessionStore store,
            DecisionService decisions,
            SecurityIdentity caller,
            HubConfig config,
            Clock clock) {
        this.sessions = sessions;
        this.store = store;
        this.decisions = decisions;
        this.caller = caller;
        this.config = config;
        this.clock = clock;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.CHECKER})
    public Uni<Registered> register(NewSession request) {
        String application = requireNonNullElse(request.application(), callerName());
        if (application.length() > 256) {
            throw new InvalidFieldException("application", "expected at most 256 characters");
        }
        requireOwnApplication(application, caller.hasRole(ApiRoles.ADMIN));
        Instant now = clock.instant();
        SessionRegistration registration = SessionRegistration.read(
                application, request.key(), request.claims(), request.expiresAt(), decisions, config, now);
        Set<String> issuers = ApiCaller.issuersOf(caller.getPrincipal());
        if (!issuers.isEmpty()
                && !issuers.contains(Identifier.normalizeIssuer(
                        registration.claims().path("iss").asText()))) {
            throw new ProblemException(
                            403,
                            "this API token may register sessions only of " + String.join(", ", new TreeSet<>(issuers)))
                    .with("field", "claims.iss");
        }
        return sessions.register(registration, now)
                .map(session -> new Registered(SessionReport.of(session, now), session.revision() == 1));
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER, ApiRoles.CHECKER})
    public Uni<Items<SessionReport>> search(SessionQuery query) {
        String application = query.application() != null || canReadAll() ? query.application() : callerName();
        requireOwnApplication(application, canReadAll());
        RegisteredSessionStore.Filter filter = new RegisteredSessionStore.Filter(
                application,
                query.subject() == null ? null : Identifier.searchValuesOf(query.subject()),
                query.state() == null ? null : Json.label(query.state()));
        return store.search(filter, query.paging())
                .map(found -> query.paging()
                        .page(
                                found,
                                session -> SessionReport.of(session, clock.instant()),
                                session -> new Paging.Position(session.registeredAt(), session.number())));
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER, ApiRoles.CHECKER})
    public Uni<SessionReport> get(String id) {
        return find(id, canReadAll()).map(session -> SessionReport.of(session, clock.instant()));
    }

    /** Deletes a session that the application has ended itself. Nothing is revoked. */
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.CHECKER})
    @Audited("delete session")
    public Uni<Void> delete(String id) {
        return find(id, caller.hasRole(ApiRoles.ADMIN)).chain(session -> store.delete(session.id()));
    }

    private Uni<RegisteredSession> find(String id, boolean ofAnyApplication) {
        String own = callerName();
        return store.find(Requests.id(id, "session"))
                .map(found -> found.filter(session ->
                                ofAnyApplication || session.application().equals(own))
                        .orElseThrow(() -> Requests.notFound("session", id)));
    }

    private void requireOwnApplication(@Nullable String application, boolean mayNameAny) {
        if (!mayNameAny && !callerName().equals(application)) {
            throw new ProblemException(403, "this token reaches only the sessions of " + Text.quoted(callerName()))
                    .with("field", "application");
        }
    }

    private boolean canReadAll() {
        return caller.hasRole(ApiRoles.ADMIN) || caller.hasRole(ApiRoles.VIEWER);
    }

    private String callerName() {
        return caller.getPrincipal().getName();
    }
}
