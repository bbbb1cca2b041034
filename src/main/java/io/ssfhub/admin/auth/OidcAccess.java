package io.ssfhub.admin.auth;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.security.identity.SecurityIdentity;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.claims.ClaimMapping;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.accesstoken.AccessTokenVerifier;
import io.ssfhub.enforcement.accesstoken.InvalidAccessTokenException;
import io.ssfhub.enforcement.accesstoken.TokenIssuerSettings;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.check.OwnCallers;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import io.ssfhub.platform.httpclient.OutboundClientFactory;
import io.ssfhub.platform.rest.ApiRoles;
import io.vertx.core.Vertx;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Authenticates access tokens from the provider configured under {@code hub.oidc}, and maps their claims to the hub's
 * roles.
 */
@Singleton
public final class OidcAccess {
    /**
     * The provider's settings and the role mapping.
     *
     * @param grants for each role, the values of the roles claim that grant the role
     */
    public record Provider(
            TokenIssuerSettings issuer,
            String rolesClaim,
            String nameClaim,
            Map<String, List<String>> grants,
            @Nullable ConsoleClientSettings console) {}

    private record ActiveProvider(Provider provider, AccessTokenVerifier verifier) {}

    private final @Nullable ActiveProvider activeProvider;
    private final DecisionService decisions;

    OidcAccess(ConfigFile file, DecisionService decisions, OutboundClientFactory outbound, Vertx vertx, Clock clock) {
        this.decisions = decisions;
        this.activeProvider = declaredIn(file)
                .map(provider -> new ActiveProvider(
                        provider, new AccessTokenVerifier(provider.issuer(), outbound, vertx, clock)))
                .orElse(null);
    }

    public static Optional<Provider> declaredIn(ConfigFile file) {
        return file.read(ConfigFile.Section.OIDC, hub -> read(hub.object("oidc")));
    }

    private static Provider read(Fields oidc) {
        TokenIssuerSettings issuer =
                TokenIssuerSettings.read(oidc, !oidc.has("console"), "roles_claim", "name_claim", "roles", "console");
        if (!oidc.has("roles")) {
            throw oidc.invalid(
                    "roles", "is missing; expected which values of the roles claim give admin, viewer and checker");
        }
        Fields roles = oidc.object("roles").allowOnly(ApiRoles.ALL.toArray(String[]::new));
        return new Provider(
                issuer,
                requireNonNullElse(oidc.text("roles_claim"), "roles"),
                requireNonNullElse(oidc.text("name_claim"), "sub"),
                ApiRoles.ALL.stream().collect(Collectors.toMap(role -> role, roles::texts)),
                oidc.has("console")
                        ? ConsoleClientSettings.read(oidc.object("console"), new NetworkPolicyReader(oidc))
                        : null);
    }

    /**
     * Observing the startup event creates this bean eagerly, so that the provider's keys are fetched before the first
     * request.
     */
    void start(@Observes StartupEvent event) {}

    @PreDestroy
    void close() {
        if (activeProvider != null) {
            activeProvider.verifier().close();
        }
    }

    Uni<SecurityIdentity> authenticate(String token) {
        ActiveProvider configured = activeProvider;
        if (configured == null) {
            return Unis.failed(new InvalidAccessTokenException("the bearer token is not valid"));
        }
        return Uni.createFrom()
                .deferred(() -> configured.verifier().verify(AccessTokenVerifier.parse(token), List.of()))
                .map(this::identityOf);
    }

    public Optional<Provider> provider() {
        return Optional.ofNullable(activeProvider).map(ActiveProvider::provider);
    }

    /**
     * Returns the identity for claims whose signature the caller has already verified. Throws
     * {@link InvalidAccessTokenException} if the hub's own check denies the claims, for example after a revocation.
     */
    public SecurityIdentity identityOf(JsonNode claims) {
        Provider provider = provider()
                .filter(configured ->
                        configured.issuer().issuer().equals(claims.path("iss").textValue()))
                .orElseThrow(() -> new InvalidAccessTokenException("the token is not of the hub's provider"));
        OwnCallers.requireNotDenied(decisions, claims, provider.issuer().claims());
        return buildIdentity(claims, provider);
    }

    private static SecurityIdentity buildIdentity(JsonNode claims, Provider provider) {
        String name = ClaimMapping.find(claims, provider.nameClaim())
                .asText(claims.path("sub").asText(""));
        if (name.isBlank()) {
            throw new InvalidAccessTokenException("the token names nobody");
        }
        List<String> claimValues = Json.texts(ClaimMapping.find(claims, provider.rolesClaim()));
        // Only a scope claim is a space-separated list. Other values, such as group names, may contain spaces.
        List<String> values = Set.of("scope", "scp").contains(provider.rolesClaim())
                ? claimValues.stream()
                        .flatMap(scopes -> Stream.of(scopes.split(" ")))
                        .toList()
                : claimValues;
        return Caller.of(
                "oidc:" + Text.printable(name, 200),
                ApiRoles.ALL.stream()
                        .filter(role -> !Collections.disjoint(provider.grants().getOrDefault(role, List.of()), values))
                        .collect(Collectors.toSet()));
    }
}
