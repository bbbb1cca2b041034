package io.ssfhub.admin.subjects;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.EventJson;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.fact.FactReader;
import io.ssfhub.core.fact.Observation;
import io.ssfhub.core.fact.SubjectIdentifier;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.accesstoken.IssuerDirectory;
import io.ssfhub.enforcement.observation.ObservationStore;
import io.ssfhub.enforcement.observation.SessionObserver;
import io.ssfhub.enforcement.session.RegisteredSessionStore;
import io.ssfhub.enforcement.state.ReplicaState;
import io.ssfhub.ingest.inbox.EventSearch;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.Paging;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds people by name among the observed sessions and the facts, and says whether the hub has ever seen a subject. */
@Singleton
public final class SubjectDirectory {
    private static final int MAX_ROWS = 1000;
    private static final int MAX_RESULTS = 100;
    private static final int MAX_EVENTS = 100;

    /** A user whose tokens, sessions or events the hub has seen. The issuer is empty if only an address is known. */
    public record Person(
            String issuer, List<String> userIds, List<String> names, Instant firstSeenAt, Instant lastSeenAt) {
        private Person merge(Person other) {
            return new Person(
                    issuer,
                    userIds,
                    Stream.concat(names.stream(), other.names.stream())
                            .distinct()
                            .toList(),
                    Collections.min(List.of(firstSeenAt, other.firstSeenAt)),
                    Collections.max(List.of(lastSeenAt, other.lastSeenAt)));
        }
    }

    private final ObservationStore observations;
    private final SessionObserver observer;
    private final RegisteredSessionStore sessions;
    private final EventSearch events;
    private final ReplicaState state;
    private final IssuerDirectory issuers;

    SubjectDirectory(
            ObservationStore observations,
            SessionObserver observer,
            RegisteredSessionStore sessions,
            EventSearch events,
            ReplicaState state,
            IssuerDirectory issuers) {
        this.observations = observations;
        this.observer = observer;
        this.sessions = sessions;
        this.events = events;
        this.state = state;
        this.issuers = issuers;
    }

    /** Returns the people with an ID, address or user name that begins with the prefix, observed ones first. */
    Uni<List<Person>> search(String prefix) {
        return observer.flush()
                .chain(() -> observations.findByPrefix(prefix, MAX_ROWS))
                .map(SubjectDirectory::people)
                .chain(observed -> Unis.onWorker(() -> Stream.concat(observed.stream(), namedByFacts(prefix, observed))
                        .limit(MAX_RESULTS)
                        .toList()));
    }

    /** Finds the users who have a fact and no observed session. It scans the index. */
    private Stream<Person> namedByFacts(String prefix, List<Person> observed) {
        Set<String> listed =
                observed.stream().flatMap(person -> person.names().stream()).collect(Collectors.toSet());
        Map<Identifier, Person> people = new HashMap<>();
        state.index().forEach((type, severity, at, version) -> people.size() < MAX_ROWS, fact -> {
            for (Identifier id : fact.subject().identifiers(SubjectPart.USER)) {
                if (id.value().regionMatches(true, 0, prefix, 0, prefix.length())
                        && !listed.contains(id.value().toLowerCase(Locale.ROOT))) {
                    people.merge(
                            new Identifier(
                                    id.isEmailOrPhone() ? id.kind() : Identifier.Kind.OPAQUE, id.issuer(), id.value()),
                            new Person(
                                    id.issuer(),
                                    id.isEmailOrPhone() ? List.of() : List.of(id.value()),
                                    List.of(id.value()),
                                    fact.at(),
                                    fact.at()),
                            Person::merge);
                }
            }
        });
        return people.values().stream()
                .sorted(Comparator.comparing(Person::lastSeenAt).reversed());
    }

    /** Returns the observations that have any of the values. */
    Uni<List<ObservationStore.Entry>> observationsOf(Collection<String> values) {
        return observer.flush().chain(() -> observations.findByNames(values, MAX_ROWS));
    }

    private static List<Person> people(List<ObservationStore.Entry> entries) {
        Map<List<Object>, Person> people = new LinkedHashMap<>();
        for (ObservationStore.Entry entry : entries) {
            Observation seen = entry.observation();
            List<String> names = entry.names().stream()
                    .filter(name -> !name.equalsIgnoreCase(seen.sessionId()))
                    .toList();
            List<String> ids = seen.userIds().stream().sorted().toList();
            if (!names.isEmpty()) {
                people.merge(
                        List.of(seen.issuer(), ids.isEmpty() ? names : ids),
                        new Person(
                                seen.issuer(),
                                ids,
                                names,
                                Instant.ofEpochSecond(entry.firstSeenAt()),
                                Instant.ofEpochSecond(seen.lastSeenAt())),
                        Person::merge);
            }
        }
        return people.values().stream().limit(MAX_RESULTS).toList();
    }

    /** Returns a warning unless a token, a session or a sender's event has had one of these identifiers. */
    Uni<List<String>> warningsAbout(List<Identifier> identifiers) {
        List<String> values = identifiers.stream().map(Identifier::value).toList();
        return observationsOf(values)
                .chain(observed -> isKnown(identifiers, observed)
                        .map(known ->
                                known ? List.<String>of() : List.of(neverSeen(identifiers.get(0), people(observed)))));
    }

    Uni<Boolean> isKnown(List<Identifier> identifiers, List<ObservationStore.Entry> observed) {
        List<String> values = identifiers.stream().map(Identifier::value).toList();
        FactReader reader = state.index().newReader();
        if (observed.stream().anyMatch(entry -> anyMatch(identifiers, identifiersOf(entry)))
                || values.stream()
                        .flatMap(value -> reader.find(value).stream())
                        .filter(fact -> !fact.source().equals(SecurityEvent.OPERATOR))
                        .anyMatch(fact -> anyMatch(identifiers, identifiersOf(fact)))) {
            return Unis.now(true);
        }
        return sessions.search(new RegisteredSessionStore.Filter(null, values, null), Paging.newest(MAX_EVENTS))
                .chain(registered -> registered.stream()
                                .anyMatch(session -> identifiers.stream()
                                        .anyMatch(id -> isUnder(
                                                id, session.claims().path("iss").asText(""))))
                        ? Unis.now(true)
                        : events.find(new EventSearch.Filter(null, null, null, values), Paging.newest(MAX_EVENTS))
                                .map(page -> page.events().stream()
                                        .map(body -> EventJson.read(body.getBytes(UTF_8)))
                                        .filter(event -> !event.source().equals(SecurityEvent.OPERATOR))
                                        .flatMap(event -> Fact.about(event).stream())
                                        .anyMatch(fact -> anyMatch(identifiers, identifiersOf(fact)))));
    }

    private static Stream<Identifier> identifiersOf(Fact fact) {
        return fact.subject().names().stream().map(SubjectIdentifier::identifier);
    }

    /** A user name that is neither an ID nor an address is left out, because no token matches it. */
    private static Stream<Identifier> identifiersOf(ObservationStore.Entry entry) {
        Observation seen = entry.observation();
        return Stream.concat(
                Stream.concat(seen.userIds().stream(), Stream.ofNullable(seen.sessionId()))
                        .map(id -> new Identifier(Identifier.Kind.OPAQUE, seen.issuer(), id)),
                entry.names().stream().flatMap(name -> Stream.ofNullable(Identifier.parseEmailOrPhone(name))));
    }

    private boolean anyMatch(List<Identifier> wanted, Stream<Identifier> known) {
        return known.anyMatch(seen ->
                wanted.stream().anyMatch(id -> id.value().equals(seen.value()) && isUnder(id, seen.issuer())));
    }

    private boolean isUnder(Identifier id, String issuer) {
        String other = Identifier.normalizeIssuer(issuer);
        return id.issuer().isEmpty()
                || other.isEmpty()
                || issuers.sharesIds(id.issuer(), other)
                || issuers.sharesIds(other, id.issuer());
    }

    private static String neverSeen(Identifier id, List<Person> similar) {
        String warning = "The hub has never seen " + Text.quoted(id.value())
                + (id.issuer().isEmpty() ? "" : " under the issuer " + Text.quoted(id.issuer()))
                + " in a token, a session or an event. If it is misspelt, this stops nothing.";
        return similar.stream()
                .filter(person -> !person.userIds().isEmpty())
                .findFirst()
                .map(person -> warning + " Did you mean the user ID "
                        + Text.quoted(person.userIds().get(0)) + " under the issuer " + Text.quoted(person.issuer())
                        + "?")
                .orElse(warning);
    }
}
