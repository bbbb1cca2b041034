package io.ssfhub.admin.subjects;

import static java.util.Objects.requireNonNullElse;

import io.quarkus.runtime.annotations.RegisterForReflection;
import io.quarkus.security.identity.SecurityIdentity;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.subjects.ManualEvents.OperatorCommand;
import io.ssfhub.admin.subjects.ManualEvents.Restriction;
import io.ssfhub.admin.subjects.SubjectDirectory.Person;
import io.ssfhub.admin.subjects.SubjectErasure.ErasureResult;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.FactSubject;
import io.ssfhub.core.fact.SubjectIdentifier;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Reports on subjects, and lets an operator revoke, block, recycle, lift or erase. */
@Singleton
public class SubjectService {
    private static final int MAX_TEXT_LENGTH = 1000;
    private static final Duration LOOKUP_TIMEOUT = Duration.ofSeconds(2);
    private static final String SUBJECT = "An email address, a phone number, an ID, or a subject.";
    private static final String ISSUER = "The iss of the tokens that carry the ID. Required with an ID.";

    @RegisterForReflection
    public record SubjectQuery(
            @Schema(description = "An email address, or the value of any other identifier.")
            String subject,

            @Nullable String issuer) {}

    @RegisterForReflection
    public record PrefixQuery(
            @Schema(description = "The beginning of a user's name, email address or ID.")
            String prefix) {}

    public record SubjectCommand(
            @Schema(description = SUBJECT) Subject subject,
            @Schema(description = ISSUER) @Nullable String issuer,
            @Nullable String reason) {}

    public record LiftCommand(
            @Schema(description = SUBJECT) Subject subject,
            @Schema(description = ISSUER) @Nullable String issuer,
            Restriction what,

            @Schema(description = "Lifts only what this source set. Default: all sources.") @Nullable
            String source,

            @Nullable String reason) {}

    public record ErasureRequest(
            @Schema(description = SUBJECT) Subject subject,
            @Schema(description = ISSUER) @Nullable String issuer,
            boolean dryRun) {}

    private final SubjectReports reports;
    private final ManualEvents manualEvents;
    private final SubjectDirectory directory;
    private final SubjectErasure erasure;
    private final SecurityIdentity caller;
    private final String hubIssuer;

    SubjectService(
            SubjectReports reports,
            ManualEvents manualEvents,
            SubjectDirectory directory,
            SubjectErasure erasure,
            SecurityIdentity caller,
            HubConfig config) {
        this.reports = reports;
        this.manualEvents = manualEvents;
        this.directory = directory;
        this.erasure = erasure;
        this.caller = caller;
        this.hubIssuer = Urls.withoutTrailingSlash(config.publicUrl());
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<SubjectReport> report(SubjectQuery query) {
        return reports.of(query.subject(), requireNonNullElse(query.issuer(), ""));
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<List<Person>> search(PrefixQuery query) {
        return directory.search(query.prefix());
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("revoke")
    public Uni<EventReport> revoke(SubjectCommand request) {
        return withWarnings(command(request.subject(), request.issuer(), request.reason()), manualEvents::revoke);
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("block")
    public Uni<EventReport> block(SubjectCommand request) {
        return withWarnings(command(request.subject(), request.issuer(), request.reason()), manualEvents::block);
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("recycle address")
    public Uni<EventReport> recycle(SubjectCommand request) {
        return manualEvents
                .recycle(command(request.subject(), request.issuer(), request.reason()))
                .map(event -> EventReport.of(event, List.of()));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("lift")
    public Uni<EventReport> lift(LiftCommand request) {
        return manualEvents
                .lift(command(request.subject(), request.issuer(), request.reason()), request.what(), request.source())
                .map(event -> EventReport.of(event, List.of()));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited(value = "erase subject", recordsTarget = false)
    public Uni<ErasureResult> erase(ErasureRequest request) {
        List<TokenClaims> person =
                factSubjectOf(command(request.subject(), request.issuer(), null)).identifiers(SubjectPart.USER).stream()
                        .map(name -> TokenClaims.naming(SubjectPart.USER, name))
                        .toList();
        if (person.isEmpty()) {
            throw new InvalidFieldException("subject", "expected a user");
        }
        return erasure.erase(person, request.dryRun());
    }

    private OperatorCommand command(Subject subject, @Nullable String issuer, @Nullable String reason) {
        requireWithinLength("issuer", issuer);
        requireWithinLength("reason", reason);
        OperatorCommand command = new OperatorCommand(
                subject,
                requireNonNullElse(issuer, hubIssuer),
                caller.getPrincipal().getName(),
                reason);
        if (factSubjectOf(command).names().stream()
                        .anyMatch(name -> name.identifier().kind() == Identifier.Kind.OPAQUE)
                && issuer == null) {
            throw new InvalidFieldException(
                    "issuer", "is missing; expected the 'iss' of the tokens that carry this id");
        }
        return command;
    }

    private static FactSubject factSubjectOf(OperatorCommand command) {
        return FactSubject.of(command.subject().members(command.issuer()))
                .orElseThrow(() -> new InvalidFieldException("subject", "has no name that a token could match"));
    }

    private static void requireWithinLength(String field, @Nullable String text) {
        if (text != null && text.length() > MAX_TEXT_LENGTH) {
            throw new InvalidFieldException(field, "expected at most " + MAX_TEXT_LENGTH + " characters");
        }
    }

    /** The event is stored first. A failed lookup must never delay or prevent a revocation. */
    private Uni<EventReport> withWarnings(
            OperatorCommand command, Function<OperatorCommand, Uni<SecurityEvent>> store) {
        List<Identifier> identifiers = factSubjectOf(command).primaryIdentifiers().stream()
                .map(SubjectIdentifier::identifier)
                .toList();
        return store.apply(command)
                .chain(event -> directory
                        .warningsAbout(identifiers)
                        .ifNoItem()
                        .after(LOOKUP_TIMEOUT)
                        .fail()
                        .onFailure()
                        .recoverWithItem(List.of("The hub could not look up whether it has ever seen this subject."))
                        .map(warnings -> EventReport.of(event, warnings)));
    }
}
