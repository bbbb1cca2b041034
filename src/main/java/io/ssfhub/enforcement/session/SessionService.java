package io.ssfhub.enforcement.session;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.Decision.Code;
import io.ssfhub.core.decision.Decision.Reason;
import io.ssfhub.core.decision.DecisionPolicy;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.fact.FactType;
import io.ssfhub.core.fact.Observation;
import io.ssfhub.core.json.Json;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.observation.SessionObserver;
import io.ssfhub.enforcement.state.DatabaseFollower;
import io.ssfhub.enforcement.state.FactStore;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jboss.logging.Logger;

/**
 * Registers sessions, and ends a session when an access token with the same claims would be denied as revoked or
 * blocked.
 *
 * <p>A registration and an event may be processed on two replicas at the same time. Each replica first writes its own
 * data, then catches up on the database, and only then reads. At least one of them therefore sees the other's write.
 */
@Singleton
public final class SessionService {
    private static final Logger LOG = Logger.getLogger(SessionService.class);
    private static final Set<Code> SESSION_ENDING_CODES = EnumSet.of(Code.REVOKED, Code.ACCOUNT_BLOCKED);
    private static final Batcher.Limits LIMITS = new Batcher.Limits(RegisteredSessionStore.PAGE_SIZE, 5000);
    private static final Duration REGISTRATION_TIMEOUT = Duration.ofSeconds(2);
    private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(3);

    private final RegisteredSessionStore store;
    private final FactStore facts;
    private final SessionObserver observer;
    private final DatabaseFollower state;
    private final DecisionService decisions;
    private final RecurringTask sweeper;
    private final Batcher<RegisteredSession, RegisteredSession> pendingRegistrations =
            new Batcher<>(LIMITS, batch -> completeRegistrations(batch).replaceWith(batch));

    SessionService(
            RegisteredSessionStore store,
            FactStore facts,
            DatabaseFollower state,
            DecisionService decisions,
            SessionObserver observer,
            Vertx vertx) {
        this.observer = observer;
        this.store = store;
        this.facts = facts;
        this.state = state;
        this.decisions = decisions;
        this.sweeper = new RecurringTask(vertx, "Sessions", Backoff.LOCAL, this::sweep);
    }

    void start(@Observes StartupEvent event) {
        sweeper.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        sweeper.stop();
    }

    /**
     * Stores the session and checks it against the current facts. If Kafka is unavailable, the check uses the facts
     * that this replica already has, and the sweeper repeats it later.
     */
    public Uni<RegisteredSession> register(SessionRegistration registration, Instant now) {
        return store.register(registration, now)
                .call(session -> pendingRegistrations
                        .submit(session, 1)
                        .replaceWithVoid()
                        .ifNoItem()
                        .after(REGISTRATION_TIMEOUT)
                        .fail()
                        .onFailure()
                        .recoverWithUni(failure -> {
                            LOG.debug("Left to the sweeper", failure);
                            return endIfDenied(List.of(session));
                        }))
                .chain(session -> store.find(session.id()).map(stored -> stored.orElse(session)));
    }

    /** Ends the sessions that these facts now deny. The facts must already have been stored. */
    public Uni<Void> endSessionsDeniedBy(List<Fact> published) {
        List<String> values = published.stream()
                .filter(fact -> fact.type() == FactType.REVOKED || fact.type().isAboutAddresses())
                .flatMap(fact -> fact.subject().primaryIdentifiers().stream())
                .map(name -> name.identifier().value())
                .toList();
        if (values.isEmpty()) {
            return Unis.done();
        }
        return store.hasAnyActive()
                .chain(any -> any
                        ? state.catchUp()
                                .chain(() -> endDeniedSessionsMatching(
                                        decisions.decider().linkedWith(values), 0))
                        : Unis.done());
    }

    private Uni<Void> endDeniedSessionsMatching(Set<String> values, long afterNumber) {
        return store.findActive(values, afterNumber)
                .call(this::endIfDenied)
                .chain(page -> page.size() < RegisteredSessionStore.PAGE_SIZE
                        ? Unis.done()
                        : endDeniedSessionsMatching(
                                values, page.get(page.size() - 1).number()));
    }

    private Uni<Void> endIfDenied(List<RegisteredSession> sessions) {
        Map<RegisteredSession, Reason> endReasons = new LinkedHashMap<>();
        for (RegisteredSession session : sessions) {
            decisions.evaluate(claimsOf(session), DecisionPolicy.DEFAULT).reasons().stream()
                    .filter(reason -> SESSION_ENDING_CODES.contains(reason.code()))
                    .findFirst()
                    .ifPresent(reason -> endReasons.put(session, reason));
        }
        return store.end(endReasons);
    }

    private Uni<Void> completeRegistrations(List<RegisteredSession> sessions) {
        List<Fact> links =
                sessions.stream().flatMap(session -> linkOf(session).stream()).toList();
        // The sessions are stored and read first, so that they count even while Kafka is unavailable.
        return observer.register(sessions.stream().map(this::observedClaimsOf).toList())
                .chain(state::catchUp)
                .chain(() -> links.isEmpty() ? Unis.done() : facts.merge(links).chain(state::catchUp))
                .chain(() -> endIfDenied(sessions))
                .chain(() -> endSessionsDeniedBy(links))
                .chain(() -> store.markRegistrationsComplete(sessions));
    }

    /**
     * Returns the fact that links the session's user id to its email address or phone number, if there is one. The fact
     * is dated at the sign-in, because that is when the issuer asserted them.
     */
    private List<Fact> linkOf(RegisteredSession session) {
        TokenClaims token = claimsOf(session);
        String issuer = token.issuer();
        if (issuer == null) {
            return List.of();
        }
        List<Identifier> addresses = token.addresses().stream()
                .filter(address -> !session.claims().has(Json.label(address.kind()) + "_verified"))
                .toList();
        return Observation.linkBetween(
                        Fact.REGISTERED_SESSIONS,
                        issuer,
                        token.ids(SubjectPart.USER),
                        addresses,
                        session.signedInAt(),
                        session.id())
                .stream()
                .toList();
    }

    /** A sign-in time that came from {@code iat} may be that of a refresh, so it must not count as a new sign-in. */
    private TokenClaims observedClaimsOf(RegisteredSession session) {
        TokenClaims token = claimsOf(session);
        return session.hasAuthTime() ? token : token.withoutAuthTime();
    }

    public TokenClaims claimsOf(RegisteredSession session) {
        return decisions.read(session.claims(), "claims").issuedAndSignedInAt(session.signedInAt());
    }

    private Uni<Duration> sweep() {
        return store.findIncompleteRegistrations()
                .call(incomplete -> incomplete.isEmpty() ? Unis.done() : completeRegistrations(incomplete))
                .chain(incomplete -> store.deleteLongExpired()
                        .map(more -> more || incomplete.size() == RegisteredSessionStore.PAGE_SIZE
                                ? Duration.ZERO
                                : SWEEP_INTERVAL));
    }
}
