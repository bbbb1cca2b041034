package io.ssfhub.enforcement.observation;

import io.ssfhub.core.claims.ClaimKind;
import io.ssfhub.core.decision.IssuerEquivalence;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.enforcement.accesstoken.IssuerDirectory;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Says whether an ID could match any token that the hub expects: one of a configured issuer, or of one that it has
 * seen.
 */
@Singleton
final class KnownIssuers {
    private static final int MAX_CACHED = 1000;

    private record Question(String source, String sourceIssuer, String idIssuer, boolean namesIssuer) {}

    private record Answers(IssuerEquivalence settings, Set<String> seen, Map<Question, Boolean> byQuestion) {}

    private final IssuerDirectory directory;
    private final IssuerSightings sightings;
    private volatile Answers answers = new Answers(IssuerEquivalence.BUILT_IN, Set.of(), Map.of());

    KnownIssuers(IssuerDirectory directory, IssuerSightings sightings) {
        this.directory = directory;
        this.sightings = sightings;
    }

    @SuppressWarnings("ReferenceEquality") // Both are replaced when they change.
    boolean canMatch(Identifier id, Fact fact) {
        if (id.issuer().isEmpty()) {
            return id.kind() != Identifier.Kind.EMAIL
                    || (id.value().contains("@") && !id.value().contains("<"));
        }
        Answers current = answers;
        if (current.settings() != directory.equivalence()
                || current.seen() != sightings.issuers()
                || current.byQuestion().size() > MAX_CACHED) {
            current = new Answers(directory.equivalence(), sightings.issuers(), new ConcurrentHashMap<>());
            answers = current;
        }
        boolean namesIssuer = id.kind() != Identifier.Kind.OPAQUE;
        return current.byQuestion()
                .computeIfAbsent(
                        new Question(fact.source(), fact.issuer(), id.issuer(), namesIssuer),
                        question -> candidates(namesIssuer
                                        && candidates(false).findAny().isEmpty())
                                .anyMatch(issuer -> directory
                                        .equivalence()
                                        .isComparable(
                                                id,
                                                fact,
                                                issuer,
                                                directory.mappingFor(issuer).provider())));
    }

    /** Whether tokens that carry the IDs of this issuer are expected now. */
    boolean expectsIdsOf(String idIssuer) {
        return candidates(false).anyMatch(issuer -> directory.sharesIds(idIssuer, issuer));
    }

    /** Whether the tokens with this issuer's IDs are of a provider that omits the claim, and no setting maps it. */
    boolean lackClaim(String idIssuer, ClaimKind kind) {
        return directory.mappingFor(idIssuer).provider().omits(kind)
                && expectsIdsOf(idIssuer)
                && candidates(false)
                        .filter(issuer -> directory.sharesIds(idIssuer, issuer))
                        .map(directory::mappingFor)
                        .allMatch(mapping -> mapping.provider().omits(kind)
                                && !mapping.explicit().containsKey(kind));
    }

    /**
     * Until the hub knows any token issuer, a sender counts as one if it names itself as an ID's issuer. An opaque ID
     * names no issuer.
     */
    private Stream<String> candidates(boolean includesSenders) {
        return Stream.of(
                        directory.configured().stream(),
                        sightings.issuers().stream(),
                        includesSenders ? directory.senders().stream() : Stream.<String>empty())
                .flatMap(issuers -> issuers);
    }
}
