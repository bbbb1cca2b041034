package io.ssfhub.admin.subjects;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.audit.AuditTrail;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.fact.FactReader;
import io.ssfhub.core.fact.FactSubject;
import io.ssfhub.core.fact.Observation;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.freshness.ConsumerProgress;
import io.ssfhub.enforcement.observation.ObservationStore;
import io.ssfhub.enforcement.observation.SessionObserver;
import io.ssfhub.enforcement.session.RegisteredSession;
import io.ssfhub.enforcement.session.RegisteredSessionStore;
import io.ssfhub.enforcement.session.SessionService;
import io.ssfhub.enforcement.state.DatabaseFollower;
import io.ssfhub.enforcement.state.FactPublisher;
import io.ssfhub.enforcement.state.FactStore;
import io.ssfhub.enforcement.state.ReplicaState;
import io.ssfhub.enforcement.undo.FactHistory;
import io.ssfhub.ingest.inbox.EventErasure;
import io.ssfhub.ingest.inbox.EventSearch;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.kafka.Topic;
import io.ssfhub.platform.kafka.TopicManager;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.transmitter.stream.StreamSubjectStore;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Erases one person's data from the database, the state topics and the memory of every replica. */
@Singleton
public final class SubjectErasure {
    private static final Duration CONSUMER_TIMEOUT = Duration.ofSeconds(15);
    private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(2);
    private static final int MAX_ROWS = 100_000;

    /**
     * What was erased, or would be.
     *
     * @param identifiers the IDs and addresses that were found to be this person's
     * @param remains where the person's data may still be, and for how long
     */
    public record ErasureResult(
            boolean dryRun,
            List<String> identifiers,
            int events,
            int facts,
            int sessions,
            int observations,
            int rejections,
            int auditEntries,
            int receiverSubjects,
            List<String> remains,
            List<String> warnings) {}

    private record Found(
            Set<String> values,
            List<Fact> facts,
            List<Fact> history,
            List<SecurityEvent> events,
            List<UUID> sessions,
            List<UUID> observations) {}

    private final Database database;
    private final DecisionService decisions;
    private final ReplicaState state;
    private final DatabaseFollower follower;
    private final ConsumerProgress consumers;
    private final FactStore facts;
    private final FactHistory history;
    private final FactPublisher publisher;
    private final EventSearch events;
    private final EventErasure eventErasure;
    private final SessionService sessions;
    private final RegisteredSessionStore sessionStore;
    private final SessionObserver observer;
    private final ObservationStore observations;
    private final AuditTrail audit;
    private final StreamSubjectStore receiverSubjects;
    private final TopicManager topics;
    private final Clock clock;

    SubjectErasure(
            Database database,
            DecisionService decisions,
            ReplicaState state,
            DatabaseFollower follower,
            ConsumerProgress consumers,
            FactStore facts,
            FactHistory history,
            FactPublisher publisher,
            EventSearch events,
            EventErasure eventErasure,
            SessionService sessions,
            RegisteredSessionStore sessionStore,
            SessionObserver observer,
            ObservationStore observations,
            AuditTrail audit,
            StreamSubjectStore receiverSubjects,
            TopicManager topics,
            Clock clock) {
        this.database = database;
        this.decisions = decisions;
        this.state = state;
        this.follower = follower;
        this.consumers = consumers;
        this.facts = facts;
        this.history = history;
        this.publisher = publisher;
        this.events = events;
        this.eventErasure = eventErasure;
        this.sessions = sessions;
        this.sessionStore = sessionStore;
        this.observer = observer;
        this.observations = observations;
        this.audit = audit;
        this.receiverSubjects = receiverSubjects;
        this.topics = topics;
        this.clock = clock;
    }

    /** It waits for the consumers first, because they would store an unconsumed event's facts again afterwards. */
    Uni<ErasureResult> erase(List<TokenClaims> person, boolean dryRun) {
        decisions.requireReady();
        return observer.flush()
                .chain(() -> consumers.awaitConsumers(CONSUMER_TIMEOUT))
                .chain(() -> find(person))
                .chain(found -> database.transaction(
                        TRANSACTION_TIMEOUT,
                        transaction -> (dryRun ? Unis.done() : delete(transaction, found))
                                .chain(() -> eventErasure.eraseRejections(transaction, found.values(), dryRun))
                                .chain(rejections -> audit.eraseMentions(transaction, found.values(), dryRun)
                                        .chain(entries -> receiverSubjects
                                                .erase(transaction, found.values(), dryRun)
                                                .map(subjects ->
                                                        describe(found, rejections, entries, subjects, dryRun))))))
                .invoke(publisher::publishDeletions)
                .call(follower::catchUp);
    }

    private Uni<Found> find(List<TokenClaims> person) {
        Instant now = clock.instant();
        Set<String> values = new TreeSet<>();
        Predicate<Fact> isTheirs = fact -> false;
        for (TokenClaims claims : person) {
            values.addAll(decisions.decider().valuesOf(claims, now));
            isTheirs = isTheirs.or(decisions.decider().namesUserOf(claims, now));
        }
        return find(values, isTheirs);
    }

    /** The queries run one after another, because the test is not thread-safe. */
    private Uni<Found> find(Set<String> values, Predicate<Fact> isTheirs) {
        FactReader reader = state.index().newReader();
        List<Fact> stored = values.stream()
                .flatMap(value -> reader.find(value).stream())
                .distinct()
                .filter(isTheirs)
                .toList();
        List<String> terms = values.stream()
                .flatMap(value -> Stream.concat(
                        Stream.of(value),
                        Stream.ofNullable(Identifier.parseEmailOrPhone(value)).map(Identifier::key)))
                .toList();
        return Uni.combine()
                .all()
                .unis(
                        facts.findAll(stored.stream().map(Fact::id).toList()),
                        history.mentioning(values)
                                .map(all -> all.stream().filter(isTheirs).toList()),
                        events.all(new EventSearch.Filter(null, null, null, terms))
                                .filter(event ->
                                        Fact.about(event).filter(isTheirs).isPresent())
                                .collect()
                                .asList(),
                        sessionStore
                                .search(new RegisteredSessionStore.Filter(null, values, null), Paging.newest(MAX_ROWS))
                                .map(all -> all.stream()
                                        .filter(session -> isTheirs(sessions.claimsOf(session), isTheirs))
                                        .map(RegisteredSession::id)
                                        .toList()),
                        observations
                                .findByNames(values, MAX_ROWS)
                                .map(all -> all.stream()
                                        .filter(entry -> isTheirs(entry, isTheirs))
                                        .map(entry -> entry.observation().id())
                                        .toList()))
                .usingConcurrencyOf(1)
                .with((rows, earlier, theirEvents, theirSessions, theirObservations) ->
                        new Found(values, rows, earlier, theirEvents, theirSessions, theirObservations));
    }

    private static boolean isTheirs(TokenClaims session, Predicate<Fact> isTheirs) {
        return names(
                requireNonNullElse(session.issuer(), ""),
                session.ids(SubjectPart.USER),
                session.addresses().stream(),
                requireNonNull(session.authTime()),
                isTheirs);
    }

    private static boolean isTheirs(ObservationStore.Entry entry, Predicate<Fact> isTheirs) {
        Observation seen = entry.observation();
        return names(
                seen.issuer(),
                seen.userIds(),
                entry.names().stream().flatMap(name -> Stream.ofNullable(Identifier.parseEmailOrPhone(name))),
                Instant.ofEpochSecond(seen.startedAt()),
                isTheirs);
    }

    private static boolean names(
            String issuer,
            List<String> userIds,
            Stream<Identifier> addresses,
            Instant signedInAt,
            Predicate<Fact> isTheirs) {
        List<Identifier> user = Stream.concat(
                        userIds.stream()
                                .filter(id -> !id.contains("@"))
                                .map(id -> new Identifier(Identifier.Kind.ISS_SUB, issuer, id)),
                        addresses)
                .toList();
        return FactSubject.of(Map.of(SubjectPart.USER, user))
                .map(subject -> Fact.link(Fact.OBSERVED_SESSIONS, issuer, subject, signedInAt, new UUID(0, 0)))
                .filter(isTheirs)
                .isPresent();
    }

    private Uni<Void> delete(SqlClient transaction, Found found) {
        return facts.delete(transaction, found.facts())
                .chain(() -> history.delete(transaction, found.history()))
                .chain(() -> eventErasure.erase(transaction, found.events()))
                .chain(() -> sessionStore.deleteAll(transaction, found.sessions()))
                .chain(() -> observations.delete(transaction, found.observations()))
                .replaceWithVoid();
    }

    private ErasureResult describe(
            Found found, int rejections, int auditEntries, int subjectsOfReceivers, boolean dryRun) {
        List<String> remains = List.of(
                "The records of these events stay on " + topics.name(Topic.EVENTS) + ", and any copies on "
                        + topics.name(Topic.DEAD_LETTER) + " and " + topics.name(Topic.INTAKE)
                        + ", until Kafka's retention deletes them."
                        + " Resetting the consumers' offsets would store their facts again.",
                "The facts on " + topics.name(Topic.REVOCATIONS) + " and " + topics.name(Topic.RISK)
                        + " get tombstones, and disappear when Kafka next compacts these topics.",
                "Encrypted copies of rejected SETs stay until hub.retention has passed. Backups, a source's"
                        + " stream subjects, and whatever actions and streams have sent elsewhere are not changed.");
        boolean removesDenials = found.facts().stream()
                .anyMatch(fact -> fact.isRestriction() || fact.type().endsTokens());
        return new ErasureResult(
                dryRun,
                List.copyOf(found.values()),
                found.events().size(),
                found.facts().size(),
                found.sessions().size(),
                found.observations().size(),
                rejections,
                auditEntries,
                subjectsOfReceivers,
                remains,
                removesDenials
                        ? List.of("This removes the person's revocations, blocks and risk levels,"
                                + " so tokens that they denied are allowed again.")
                        : List.of());
    }
}
