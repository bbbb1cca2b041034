package io.ssfhub.admin.issuers;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.issuers.TokenIssuerReport.TokenIssuerStatus;
import io.ssfhub.admin.settings.Saved;
import io.ssfhub.admin.settings.SettingsService;
import io.ssfhub.admin.settings.TestResult;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.accesstoken.AccessTokenVerifier;
import io.ssfhub.enforcement.accesstoken.CachingTokenVerifier;
import io.ssfhub.enforcement.accesstoken.IssuerDirectory;
import io.ssfhub.enforcement.accesstoken.TokenIssuer;
import io.ssfhub.enforcement.accesstoken.TokenIssuerRegistry;
import io.ssfhub.enforcement.check.PolicyRegistry;
import io.ssfhub.enforcement.observation.IssuerSightings;
import io.ssfhub.enforcement.observation.SightingKind;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.ProblemException;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What operators can do with token issuers. */
@Singleton
public class TokenIssuerService implements SettingsService<TokenIssuerReport> {
    /** A warning ends when no token has had its cause for this long. */
    private static final Duration WARNING_LIFETIME = Duration.ofDays(1);

    private final TokenIssuerRegistry issuers;
    private final PolicyRegistry policies;
    private final IssuerDirectory directory;
    private final CachingTokenVerifier verifiers;
    private final IssuerSightings sightings;
    private final Clock clock;

    TokenIssuerService(
            TokenIssuerRegistry issuers,
            PolicyRegistry policies,
            IssuerDirectory directory,
            CachingTokenVerifier verifiers,
            IssuerSightings sightings,
            Clock clock) {
        this.issuers = issuers;
        this.policies = policies;
        this.directory = directory;
        this.verifiers = verifiers;
        this.sightings = sightings;
        this.clock = clock;
    }

    /** The issuers that the hub has seen and that are not configured come last. */
    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<List<TokenIssuerReport>> list() {
        return issuers.fresh()
                .chain(entries -> sightings
                        .all()
                        .map(seen -> Stream.concat(
                                        entries.values().stream().map(entry -> describe(entry, seen)),
                                        seen.stream()
                                                .filter(sighting -> sighting.kind() == SightingKind.OBSERVED)
                                                .map(IssuerSightings.Sighting::issuer)
                                                .filter(issuer ->
                                                        !directory.configured().contains(issuer))
                                                .sorted()
                                                .map(issuer -> new TokenIssuerReport(
                                                        null,
                                                        null,
                                                        Json.object(),
                                                        issuer,
                                                        directory
                                                                .mappingFor(issuer)
                                                                .provider(),
                                                        List.of(),
                                                        statusOf(issuer, seen))))
                                .toList()));
    }

    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<TokenIssuerReport> get(String name) {
        return describe(name);
    }

    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("put token issuer")
    public Uni<Saved<TokenIssuerReport>> put(String name, ObjectNode settings) {
        return issuers.put(name, settings).chain(change -> describe(name).map(report -> Saved.of(report, change)));
    }

    /** Other settings must not lose an issuer that they name, because they would then match fewer tokens in silence. */
    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("delete token issuer")
    public Uni<Void> delete(String name) {
        return policies.fresh()
                .chain(all -> issuers.findDeletable(name).chain(issuer -> {
                    String users = Stream.concat(
                                    all.values().stream()
                                            .map(Registry.Entry::item)
                                            .filter(policy -> policy.issuers().contains(name))
                                            .map(policy -> "the policy " + policy.name()),
                                    issuers.all().stream()
                                            .filter(other -> !other.name().equals(name)
                                                    && other.settings()
                                                            .sharesIdsWith()
                                                            .contains(name))
                                            .map(other -> "the token issuer " + other.name()))
                            .collect(Collectors.joining(" and "));
                    return users.isEmpty()
                            ? issuers.delete(issuer)
                            : Unis.failed(new ProblemException(
                                    409, "this token issuer is named by " + users + "; change that first"));
                }));
    }

    /** Fetches the issuer's keys now. */
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<TestResult> test(String name) {
        return issuers.find(name).chain(entry -> {
            AccessTokenVerifier verifier =
                    verifiers.verifierOf(entry.item().settings().issuer(), List.of(name));
            return verifier == null
                    ? Unis.now(new TestResult(false, "Another token issuer has the same issuer, and is used instead."))
                    : verifier.refreshKeys()
                            .replaceWith(new TestResult(true, "The hub has read the issuer's keys."))
                            .onFailure()
                            .recoverWithItem(failure ->
                                    new TestResult(false, Text.printable(String.valueOf(failure.getMessage()), 1000)));
        });
    }

    private Uni<TokenIssuerReport> describe(String name) {
        return issuers.find(name).chain(entry -> sightings.all().map(seen -> describe(entry, seen)));
    }

    private TokenIssuerReport describe(Registry.Entry<TokenIssuer> entry, List<IssuerSightings.Sighting> seen) {
        TokenIssuer item = entry.item();
        return new TokenIssuerReport(
                item.name(),
                entry.origin(),
                item.maskedSettings(),
                item.settings().issuer(),
                directory.mappingFor(item.normalizedIssuer()).provider(),
                item.settings().audiences(),
                statusOf(item.normalizedIssuer(), seen));
    }

    private TokenIssuerStatus statusOf(String issuer, List<IssuerSightings.Sighting> seen) {
        Map<SightingKind, Instant> lastSeen = new EnumMap<>(SightingKind.class);
        seen.stream()
                .filter(sighting -> sighting.issuer().equals(issuer))
                .forEach(sighting -> lastSeen.put(sighting.kind(), sighting.lastSeenAt()));
        Instant oldest = clock.instant().minus(WARNING_LIFETIME);
        List<SightingKind> lacks = lastSeen.entrySet().stream()
                .filter(last ->
                        last.getKey().advice() != null && last.getValue().isAfter(oldest))
                .map(Map.Entry::getKey)
                .toList();
        return new TokenIssuerStatus(
                lastSeen.get(SightingKind.OBSERVED),
                lacks,
                lacks.stream().map(kind -> requireNonNull(kind.advice())).toList());
    }
}
