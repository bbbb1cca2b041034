package io.ssfhub.admin.subjects;

import io.ssfhub.core.claims.Provider;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.Decider;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.Identifier.Kind;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.fact.FactSubject;
import io.ssfhub.core.fact.Observation;
import io.ssfhub.enforcement.observation.ObservationStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Builds token claims that each contain one identifier of a subject. The facts that apply to these claims are the facts
 * that apply to the subject.
 */
final class SyntheticClaims {
    private static final List<SubjectPart> PARTS_FOR_OPAQUE_ID =
            List.of(SubjectPart.USER, SubjectPart.SESSION, SubjectPart.DEVICE);

    private SyntheticClaims() {}

    /**
     * Returns claims for each kind of identifier that the value could be. The first element treats the value as a user.
     */
    static List<TokenClaims> of(String value, String issuer) {
        List<TokenClaims> candidates = new ArrayList<>();
        Identifier address = Identifier.parseEmailOrPhone(value);
        if (address != null) {
            candidates.add(TokenClaims.naming(SubjectPart.USER, address).withIssuer(issuer));
        }
        for (SubjectPart part : List.of(
                SubjectPart.USER,
                SubjectPart.SESSION,
                SubjectPart.DEVICE,
                SubjectPart.GROUP,
                SubjectPart.ORG_UNIT,
                SubjectPart.APPLICATION,
                SubjectPart.TENANT)) {
            candidates.add(TokenClaims.naming(part, new Identifier(Kind.OPAQUE, issuer, value)));
        }
        candidates.add(TokenClaims.naming(SubjectPart.SESSION, new Identifier(Kind.TOKEN, issuer, value)));
        return candidates;
    }

    /**
     * Returns claims for the subject's identifiers. A tenant that appears with a user only qualifies that user, so it
     * gets no claims of its own.
     */
    static List<TokenClaims> of(Subject subject, String issuer) {
        return FactSubject.of(subject.members(issuer)).map(SyntheticClaims::of).orElse(List.of());
    }

    static List<TokenClaims> of(FactSubject factSubject) {
        return factSubject.primaryIdentifiers().stream()
                .flatMap(name -> (name.part() != SubjectPart.SUBJECT
                                ? List.of(name.part())
                                : name.identifier().kind() == Kind.OPAQUE
                                        ? PARTS_FOR_OPAQUE_ID
                                        : List.of(SubjectPart.USER))
                        .stream().map(part -> TokenClaims.naming(part, name.identifier())))
                .toList();
    }

    /** Returns the user's claims of an observed token. Only a session's observation lists unverified addresses. */
    static TokenClaims userOf(ObservationStore.Entry entry) {
        Observation seen = entry.observation();
        Stream<Identifier> addresses = seen.sessionId() != null
                ? seen.addresses().stream()
                : entry.names().stream().flatMap(name -> Stream.ofNullable(Identifier.parseEmailOrPhone(name)));
        return new TokenClaims(
                        null,
                        Provider.GENERIC,
                        seen.userIds().isEmpty()
                                ? Map.of()
                                : Map.of(
                                        SubjectPart.USER,
                                        seen.userIds().stream().sorted().toList()),
                        addresses
                                .distinct()
                                .sorted(Comparator.comparing(Identifier::value))
                                .toList(),
                        List.of(),
                        null,
                        null,
                        Duration.ZERO,
                        null)
                .withIssuer(seen.issuer());
    }

    /** Returns the facts that apply to any of the claims, newest first. */
    static List<Fact> applicableFacts(List<TokenClaims> candidates, Decider decider, Instant now) {
        return candidates.stream()
                .flatMap(claims -> decider.applicableFacts(claims, now).stream())
                .distinct()
                .sorted(Fact.PRECEDENCE.reversed().thenComparing(Fact::id))
                .toList();
    }
}
