package io.ssfhub.check;

import io.ssfhub.check.Decision.Code;
import io.ssfhub.check.Decision.Reason;
import io.ssfhub.event.RiskLevel;
import io.ssfhub.event.Role;
import io.ssfhub.state.Fact;
import io.ssfhub.state.Name;
import io.ssfhub.state.Principal;
import io.ssfhub.state.Signal;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides on a token from the facts that apply to it. The outcome depends on the set of facts alone. */
final class Judge {
    private static final int MAX_REASONS = 20;
    private static final List<RiskLevel> LEVELS = List.of(RiskLevel.values());

    private final FactIndex index;
    private final Function<String, List<String>> tokenIssuersOfSource;

    Judge(FactIndex index, Function<String, List<String>> tokenIssuersOfSource) {
        this.index = index;
        this.tokenIssuersOfSource = tokenIssuersOfSource;
    }

    Decision decide(TokenClaims token, @Nullable RiskLevel maxRisk) {
        Set<Fact> against = new HashSet<>();
        Map<Fact, Role> reversible = new HashMap<>();
        for (String value : token.values()) {
            for (Fact fact : index.under(value)) {
                Match match = Match.of(fact, token, tokenIssuersOfSource.apply(fact.source()));
                if (match != null && fact.signal().isReversible()) {
                    reversible.put(fact, match.by());
                } else if (match != null && ends(fact, match, token)) {
                    against.add(fact);
                }
            }
        }
        RiskLevel risk = RiskLevel.NONE;
        for (Fact matched : reversible.keySet()) {
            Fact fact = latestOnSamePrincipal(matched, reversible);
            RiskLevel level = fact.signal().isRisk() ? LEVELS.get(fact.severity()) : RiskLevel.NONE;
            risk = level.compareTo(risk) > 0 ? level : risk;
            if (fact.signal().isRisk() ? maxRisk != null && level.compareTo(maxRisk) > 0 : fact.severity() > 0) {
                against.add(fact);
            }
        }
        return new Decision(
                risk,
                against.stream()
                        .sorted(Fact.PRECEDENCE.reversed().thenComparing(Fact::signal, Comparator.reverseOrder()))
                        .map(fact -> new Reason(code(fact.signal()), fact.eventId(), fact.source()))
                        .distinct()
                        .limit(MAX_REASONS)
                        .toList());
    }

    /** Up to and including the event's second, since a token's times have no finer grain. */
    private static boolean ends(Fact fact, Match match, TokenClaims token) {
        boolean revoked = fact.signal() == Signal.REVOKED;
        Instant time = revoked ? token.signedInAt() : token.issuedAt();
        return (revoked && match.namesIt())
                || time == null
                || time.getEpochSecond() <= fact.at().getEpochSecond();
    }

    /**
     * A source may name one principal in several ways. Two facts are about the same one if nothing in them says
     * otherwise, and either this token matched both in the same way, or they share a name.
     */
    private Fact latestOnSamePrincipal(Fact fact, Map<Fact, Role> matched) {
        Stream<Fact> alike = matched.keySet().stream().filter(other -> matched.get(other) == matched.get(fact));
        Stream<Fact> sharingAName = fact.principal().anchors().stream()
                .flatMap(anchor -> index.under(anchor.identifier().value()).stream()
                        .filter(other -> other.signal() == fact.signal()
                                && covers(other.principal(), fact.principal(), anchor)));
        return Stream.concat(alike, sharingAName)
                .filter(other -> other.signal() == fact.signal()
                        && other.source().equals(fact.source())
                        && !other.principal().contradicts(fact.principal()))
                .max(Fact.PRECEDENCE)
                .orElse(fact);
    }

    /** The other has the anchor too, and names no tenant or group that this one does not. */
    private static boolean covers(Principal other, Principal principal, Name anchor) {
        return other.isBroad() == principal.isBroad()
                && other.identifiers(anchor.role()).contains(anchor.identifier())
                && other.names().stream().filter(name -> name.role().isBroad()).allMatch(principal.names()::contains);
    }

    private static Code code(Signal signal) {
        return switch (signal) {
            case REVOKED -> Code.REVOKED;
            case STALE -> Code.STALE;
            case ACCOUNT -> Code.ACCOUNT_BLOCKED;
            case COMPLIANCE -> Code.DEVICE_BLOCKED;
            case USER_RISK, DEVICE_RISK, SESSION_RISK, GROUP_RISK -> Code.RISK_TOO_HIGH;
        };
    }
}
