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
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decides on a token from the facts that apply to it. The outcome depends on the set of facts alone. */
final class Judge {
    private static final int MAX_REASONS = 20;
    private static final List<RiskLevel> LEVELS = List.of(RiskLevel.values());

    /** Of the facts that share one of these, only the latest counts. */
    private record Voice(
            String source,
            Signal signal,
            Role about,
            @Nullable UUID group) {}

    private final FactIndex index;
    private final Function<String, List<String>> tokenIssuersOfSource;

    Judge(FactIndex index, Function<String, List<String>> tokenIssuersOfSource) {
        this.index = index;
        this.tokenIssuersOfSource = tokenIssuersOfSource;
    }

    Decision decide(TokenClaims token, @Nullable RiskLevel maxRisk) {
        Set<Fact> against = new HashSet<>();
        Map<Voice, Fact> latest = new HashMap<>();
        for (String value : token.values()) {
            for (Fact fact : index.under(value)) {
                Match match = Match.of(fact, token, tokenIssuersOfSource.apply(fact.source()));
                if (match != null && fact.signal().isReversible()) {
                    Voice voice = new Voice(
                            fact.source(), fact.signal(), match.by(), match.by().isBroad() ? fact.id() : null);
                    latest.merge(voice, latestOnSamePrincipal(fact), BinaryOperator.maxBy(Fact.PRECEDENCE));
                } else if (match != null && ends(fact, match, token)) {
                    against.add(fact);
                }
            }
        }
        RiskLevel risk = RiskLevel.NONE;
        for (Fact fact : latest.values()) {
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

    /** A source may block under two aliases and unblock under one of them, which the token need not carry. */
    private Fact latestOnSamePrincipal(Fact fact) {
        Fact latest = fact;
        for (Name anchor : fact.principal().anchors()) {
            for (Fact other : index.under(anchor.identifier().value())) {
                if (other.signal() == fact.signal()
                        && other.source().equals(fact.source())
                        && Fact.PRECEDENCE.compare(other, latest) > 0
                        && covers(other.principal(), fact.principal(), anchor)) {
                    latest = other;
                }
            }
        }
        return latest;
    }

    /** They share the anchor, and the later one names no tenant or group that the earlier one does not. */
    private static boolean covers(Principal later, Principal earlier, Name anchor) {
        return later.anchors().stream()
                        .anyMatch(name -> name.identifier().equals(anchor.identifier())
                                && asUser(name.role()) == asUser(anchor.role()))
                && later.names().stream().filter(name -> name.role().isBroad()).allMatch(earlier.names()::contains);
    }

    private static Role asUser(Role role) {
        return role == Role.SUBJECT ? Role.USER : role;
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
