package io.ssfhub.core.decision;

import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.fact.FactReader;
import io.ssfhub.core.fact.FactType;
import io.ssfhub.core.fact.SubjectIdentifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a source has undone its own block or risk level. It has if it later stated a milder value for the
 * same principal. Only the events of that source can show that two subjects are the same principal, so no other source,
 * session or token can lift a block. An instance serves one evaluation.
 */
final class Supersession {
    private record Scope(String source, FactType type, Object principal) {}

    private final FactReader reader;
    private final LinkGraph graph;
    private final Map<String, SourceLinks> linksBySource = new HashMap<>();
    private final Map<Scope, List<Fact>> newestFirst = new HashMap<>();

    Supersession(FactReader reader, LinkGraph graph) {
        this.reader = reader;
        this.graph = graph;
    }

    /** Whether the restriction still holds for at least some tokens. */
    boolean isInForce(Fact restriction) {
        return isInForce(restriction, Set.of(), null);
    }

    /**
     * Whether the restriction still holds for a token.
     *
     * @param onlyThrough the addresses through which the restriction matched the token; empty if it matched an ID. When
     *     the source has since enabled another user with such an address, the address no longer leads to the
     *     restriction.
     * @param token null to disregard later facts that hold only for one tenant or application
     */
    boolean isInForce(Fact restriction, Set<Identifier> onlyThrough, @Nullable TokenClaims token) {
        Set<Identifier> remaining = new HashSet<>(onlyThrough);
        List<SourceLinks.Person> persons = linksBySource
                .computeIfAbsent(restriction.source(), source -> new SourceLinks(source, graph))
                .personsIn(restriction);
        for (List<Fact> candidates : candidatesFor(restriction, persons)) {
            for (Fact later : candidates) {
                if (!later.at().isAfter(restriction.at())) {
                    break;
                }
                if (later.severity() < restriction.severity() && coversQualifiers(later, restriction, token)) {
                    Set<Identifier> shared = sharedAddresses(restriction, later);
                    boolean isUndone = areOtherScimUsers(restriction, later)
                            ? token != null && hasOnlySharedNames(token, restriction, later)
                            : isSamePrincipal(restriction, later, persons, shared);
                    if (isUndone || (remaining.removeAll(shared) && remaining.isEmpty())) {
                        return false;
                    }
                }
            }
        }
        return true;
    }

    private List<List<Fact>> candidatesFor(Fact restriction, List<SourceLinks.Person> persons) {
        List<List<Fact>> candidates = new ArrayList<>();
        persons.forEach(person -> candidates.add(factsLike(restriction, person, person::values)));
        for (SubjectIdentifier name : restriction.subject().primaryIdentifiers()) {
            if (name.partOrUser() != SubjectPart.USER) {
                candidates.add(factsLike(
                        restriction, name, () -> Set.of(name.identifier().value())));
            }
        }
        return candidates;
    }

    private List<Fact> factsLike(Fact restriction, Object principal, Supplier<Set<String>> values) {
        return newestFirst.computeIfAbsent(
                new Scope(restriction.source(), restriction.type(), principal),
                scope -> values.get().stream()
                        .flatMap(value -> reader.find(value).stream())
                        .filter(fact ->
                                fact.type() == scope.type() && fact.source().equals(scope.source()))
                        .sorted(Comparator.comparing(Fact::at).reversed())
                        .toList());
    }

    /** A later fact about one tenant or application undoes nothing in another. */
    private static boolean coversQualifiers(Fact later, Fact restriction, @Nullable TokenClaims token) {
        for (SubjectIdentifier name : later.subject().names()) {
            if (later.subject().isQualifier(name.part())) {
                List<Identifier> stated = later.subject().identifiers(name.part());
                List<Identifier> restricted = restriction.subject().identifiers(name.part());
                List<String> inToken = token == null ? null : token.ids(name.part());
                boolean covers = restricted.isEmpty()
                        ? inToken != null
                                && (inToken.isEmpty() || stated.stream().anyMatch(id -> inToken.contains(id.value())))
                        : !Collections.disjoint(stated, restricted);
                if (!covers) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Returns the addresses that both facts name, and that had the same owner at both times. */
    private Set<Identifier> sharedAddresses(Fact first, Fact second) {
        Set<Identifier> shared = new HashSet<>(first.subject().identifiers(SubjectPart.USER));
        shared.retainAll(second.subject().identifiers(SubjectPart.USER));
        shared.removeIf(name ->
                !name.isEmailOrPhone() || !graph.periodAt(name, first.at()).equals(graph.periodAt(name, second.at())));
        return shared;
    }

    /** A SCIM user's path is never reused, but a later user may get the same userName or externalId. */
    private static boolean areOtherScimUsers(Fact first, Fact second) {
        List<String> firstIds = scimUserIds(first);
        List<String> secondIds = firstIds.isEmpty() ? List.of() : scimUserIds(second);
        return !secondIds.isEmpty() && Collections.disjoint(firstIds, secondIds);
    }

    private static List<String> scimUserIds(Fact fact) {
        return fact.subject().identifiers(SubjectPart.USER).stream()
                .flatMap(name -> Stream.ofNullable(name.scimUserId()))
                .toList();
    }

    /** Whether the token has some of the restriction's identifiers, and only those that the later fact has too. */
    private static boolean hasOnlySharedNames(TokenClaims token, Fact restriction, Fact later) {
        List<Identifier> inToken = restriction.subject().identifiers(SubjectPart.USER).stream()
                .filter(name -> token.addresses().contains(name)
                        || token.ids(SubjectPart.USER).stream().anyMatch(name.value()::equalsIgnoreCase))
                .toList();
        return !inToken.isEmpty()
                && later.subject().identifiers(SubjectPart.USER).containsAll(inToken);
    }

    private boolean isSamePrincipal(
            Fact restriction, Fact later, List<SourceLinks.Person> persons, Set<Identifier> sharedAddresses) {
        List<SubjectIdentifier> first = restriction.subject().primaryIdentifiers();
        List<SubjectIdentifier> second = later.subject().primaryIdentifiers();
        Set<SubjectPart> samePart = EnumSet.noneOf(SubjectPart.class);
        first.stream()
                .filter(name -> !isUserAddress(name) && contains(second, name))
                .forEach(name -> samePart.add(name.partOrUser()));
        if (first.stream()
                .anyMatch(name ->
                        !isUserAddress(name) && !samePart.contains(name.partOrUser()) && hasOtherValue(second, name))) {
            return false;
        }
        if (!samePart.isEmpty()) {
            return true;
        }
        List<Identifier> users = later.subject().identifiers(SubjectPart.USER);
        if (!users.isEmpty()
                && users.stream().allMatch(user -> persons.stream().anyMatch(person -> person.has(user, later.at())))) {
            return true;
        }
        // Two people can share a phone number, so different email addresses outweigh it.
        return !sharedAddresses.isEmpty()
                && first.stream()
                        .filter(name -> sharedAddresses.stream()
                                .noneMatch(address ->
                                        address.kind() == name.identifier().kind()))
                        .noneMatch(name -> hasOtherValue(second, name));
    }

    private static boolean isUserAddress(SubjectIdentifier name) {
        return name.partOrUser() == SubjectPart.USER && name.identifier().isEmailOrPhone();
    }

    private static boolean contains(List<SubjectIdentifier> names, SubjectIdentifier wanted) {
        return names.stream()
                .anyMatch(name -> name.partOrUser() == wanted.partOrUser()
                        && name.identifier().equals(wanted.identifier()));
    }

    /** Whether the list identifies the same part in the same way, but with a different value. */
    private static boolean hasOtherValue(List<SubjectIdentifier> names, SubjectIdentifier wanted) {
        return !contains(names, wanted)
                && names.stream()
                        .anyMatch(name -> name.partOrUser() == wanted.partOrUser()
                                && name.identifier().kind()
                                        == wanted.identifier().kind()
                                && name.identifier()
                                        .issuer()
                                        .equals(wanted.identifier().issuer()));
    }
}
