package io.ssfhub.admin.auth;

import static java.util.Objects.requireNonNullElse;

import io.quarkus.security.identity.SecurityIdentity;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.enforcement.accesstoken.IssuerDirectory;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Creates, changes, tests and revokes API tokens. */
@Singleton
public class ApiTokenService {
    private static final String ISSUERS = "For a checker: the issuers whose sessions the hub learns from its checks.";

    public enum TokenRole {
        ADMIN,
        VIEWER,
        CHECKER
    }

    public record NewApiToken(
            @Schema(description = "The name of whoever will use the token.")
            String name,

            TokenRole role,
            @Nullable Duration expiresIn,
            @Schema(description = ISSUERS) @Nullable List<String> issuers) {}

    /** An absent field stays as it is. */
    public record ApiTokenChange(
            @Nullable TokenRole role,
            @Nullable Duration expiresIn,
            @Schema(description = ISSUERS) @Nullable List<String> issuers) {}

    public record ApiTokenValue(
            @Schema(description = "An API token.") Secret token) {}

    public record CallerReport(String name, List<String> roles) {}

    private final ApiTokenStore tokens;
    private final IssuerDirectory directory;
    private final SecurityIdentity caller;
    private final Clock clock;

    ApiTokenService(ApiTokenStore tokens, IssuerDirectory directory, SecurityIdentity caller, Clock clock) {
        this.tokens = tokens;
        this.directory = directory;
        this.caller = caller;
        this.clock = clock;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER, ApiRoles.CHECKER})
    public Uni<CallerReport> whoami() {
        return Unis.now(new CallerReport(
                caller.getPrincipal().getName(),
                caller.getRoles().stream().sorted().toList()));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    public Uni<List<ApiTokenReport>> list() {
        return tokens.all()
                .map(all -> all.stream().map(token -> token.report(null)).toList());
    }

    /** Creates an API token. The result is the only place where the secret value ever appears. */
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("make API token")
    public Uni<ApiTokenReport> create(NewApiToken request) {
        if (Requests.field("name", request.name(), ResourceNames::check).equals(BearerMechanism.ADMIN_NAME)) {
            throw new InvalidFieldException("name", "is reserved for the admin token");
        }
        if (List.of().equals(request.issuers())) {
            throw new InvalidFieldException("issuers", "is empty; list what is meant, or leave it out to mean all");
        }
        String role = Json.label(request.role());
        Secret token = new Secret(ApiTokenStore.PREFIX + Secret.generate().value());
        return tokens.add(
                        token,
                        request.name(),
                        role,
                        caller.getPrincipal().getName(),
                        request.expiresIn(),
                        resolve(requireNonNullElse(request.issuers(), List.of()), role))
                .map(added -> added.report(token));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("change API token")
    public Uni<ApiTokenReport> change(String id, ApiTokenChange request) {
        return find(id).call(old -> {
                    String role = request.role() == null ? old.role() : Json.label(request.role());
                    List<String> kept = role.equals(ApiRoles.CHECKER) ? old.issuers() : List.of();
                    return tokens.update(
                            old.id(),
                            role,
                            request.expiresIn() == null
                                    ? old.expiresAt()
                                    : clock.instant().plus(request.expiresIn()),
                            request.issuers() == null ? kept : resolve(request.issuers(), role));
                })
                .chain(() -> find(id));
    }

    private Uni<ApiTokenReport> find(String id) {
        return tokens.find(Requests.id(id, "API token"))
                .map(found -> found.orElseThrow(() -> Requests.notFound("API token", id))
                        .report(null));
    }

    /** Says which API token has this secret value. */
    @RolesAllowed(ApiRoles.ADMIN)
    public Uni<ApiTokenReport> test(ApiTokenValue request) {
        return tokens.findByValue(request.token())
                .map(found -> found.orElseThrow(() ->
                                new ProblemException(404, "no API token has this value; it may have been revoked"))
                        .report(null));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("revoke API token")
    public Uni<Void> revoke(String id) {
        return tokens.revoke(Requests.id(id, "API token"))
                .chain(found -> found ? Unis.done() : Unis.failed(Requests.notFound("API token", id)));
    }

    private List<String> resolve(List<String> issuers, String role) {
        if (!issuers.isEmpty() && !role.equals(ApiRoles.CHECKER)) {
            throw new InvalidFieldException("issuers", "is only for the role checker");
        }
        return issuers.stream()
                .map(issuer -> Requests.field("issuers", issuer, directory::resolveKnown))
                .distinct()
                .toList();
    }
}
