package io.ssfhub.admin.overview;

import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.issuers.TokenIssuerService;
import io.ssfhub.admin.sources.SourceService;
import io.ssfhub.enforcement.accesstoken.TokenIssuerRegistry;
import io.ssfhub.enforcement.check.PolicyRegistry;
import io.ssfhub.enforcement.observation.IssuerSightings;
import io.ssfhub.platform.rest.ApiRoles;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Says what a new installation still lacks, and collects the warnings of sources, token issuers and policies. */
@Singleton
public class SetupService {
    private static final String UNREADABLE =
            "Its stored settings cannot be read, so its tokens get no decision. Add it again.";

    /** {@code hasGateway} is whether a gateway or an application has asked about a token. */
    public record Setup(boolean hasSource, boolean hasTokenIssuer, boolean hasGateway, List<SetupWarning> warnings) {}

    public enum WarningOwner {
        SOURCE,
        ISSUER,
        POLICY
    }

    public record SetupWarning(WarningOwner kind, String name, String text) {}

    private final SourceService sources;
    private final TokenIssuerService issuers;
    private final TokenIssuerRegistry registry;
    private final PolicyRegistry policies;
    private final IssuerSightings sightings;

    SetupService(
            SourceService sources,
            TokenIssuerService issuers,
            TokenIssuerRegistry registry,
            PolicyRegistry policies,
            IssuerSightings sightings) {
        this.policies = policies;
        this.registry = registry;
        this.sources = sources;
        this.issuers = issuers;
        this.sightings = sightings;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Setup> setup() {
        return Uni.combine()
                .all()
                .unis(sources.list(), issuers.list(), sightings.all())
                .with((allSources, allIssuers, seen) -> new Setup(
                        !allSources.isEmpty(),
                        !allIssuers.isEmpty(),
                        !seen.isEmpty(),
                        Stream.of(
                                        allSources.stream()
                                                .flatMap(source -> warnings(
                                                        WarningOwner.SOURCE,
                                                        source.name(),
                                                        source.status().warnings())),
                                        allIssuers.stream()
                                                .flatMap(issuer -> warnings(
                                                        WarningOwner.ISSUER,
                                                        requireNonNullElse(issuer.name(), issuer.issuer()),
                                                        issuer.status().warnings())),
                                        unreadable(WarningOwner.ISSUER, registry.unreadable()),
                                        unreadable(WarningOwner.POLICY, policies.unreadable()))
                                .flatMap(warnings -> warnings)
                                .toList()));
    }

    private static Stream<SetupWarning> unreadable(WarningOwner kind, Set<String> names) {
        return names.stream().map(name -> new SetupWarning(kind, name, UNREADABLE));
    }

    private static Stream<SetupWarning> warnings(WarningOwner kind, String name, List<String> texts) {
        return texts.stream().map(text -> new SetupWarning(kind, name, text));
    }
}
