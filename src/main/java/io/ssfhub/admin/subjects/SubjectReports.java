package io.ssfhub.admin.subjects;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.check.DecisionReport;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.sessions.SessionReport;
import io.ssfhub.admin.subjects.SubjectReport.DeviceReport;
import io.ssfhub.admin.subjects.SubjectReport.ObservedSession;
import io.ssfhub.admin.subjects.SubjectReport.ObservedUser;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.DecisionPolicy;
import io.ssfhub.core.event.EventJson;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.fact.FactType;
import io.ssfhub.core.fact.Observation;
import io.ssfhub.enforcement.check.AccessPolicy;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.check.PolicyRegistry;
import io.ssfhub.enforcement.observation.ObservationStore;
import io.ssfhub.enforcement.session.RegisteredSession;
import io.ssfhub.enforcement.session.RegisteredSessionStore;
import io.ssfhub.enforcement.session.SessionService;
import io.ssfhub.enforcement.state.BlockCauses;
import io.ssfhub.ingest.inbox.EventSearch;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.platform.rest.Paging;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;

/** Builds a subject report: the facts, devices, sessions and events that the hub has for one subject. */
@Singleton
final class SubjectReports {
    static final int MAX_ITEMS = 100;
    private static final int MAX_USERS = 10;

    private final DecisionService decisions;
    private final PolicyRegistry policies;
    private final SessionService sessions;
    private final RegisteredSessionStore sessionStore;
    private final EventSearch events;
    private final SubjectDirectory directory;
    private final BlockCauses causes;
    private final Clock clock;

    SubjectReports(
            DecisionService decisions,
            PolicyRegistry policies,
            SessionService sessions,
            RegisteredSessionStore sessionStore,
            EventSearch events,
            SubjectDirectory directory,
            BlockCauses causes,
            Clock clock) {
        this.decisions = decisions;
        this.policies = policies;
        this.sessions = sessions;
        this.sessionStore = sessionStore;
        this.events = events;
        this.directory = directory;
        this.causes = causes;
        this.clock = clock;
    }

    /** Builds the report for an identifier of any kind. If {@code issuer} is empty, IDs match under any issuer. */
    Uni<SubjectReport> of(String value, String issuer) {
        decisions.requireReady();
        Instant now = clock.instant();
        List<TokenClaims> candidates = SyntheticClaims.of(value, issuer);
        Set<String> values = new TreeSet<>();
        candidates.forEach(claims -> values.addAll(decisions.decider().valuesOf(claims, now)));
        List<Fact> applicable = SyntheticClaims.applicableFacts(candidates, decisions.decider(), now);
        Identifier identifier = requireNonNullElse(
                Identifier.parseEmailOrPhone(value), new Identifier(Identifier.Kind.OPAQUE, issuer, value));
        return directory
                .observationsOf(values)
                .chain(observed -> Uni.combine()
                        .all()
                        .unis(
                                directory.isKnown(List.of(identifier), observed),
                                blocksAmong(applicable),
                                observedUsers(observed, values, now),
                                sessionStore
                                        .search(
                                                new RegisteredSessionStore.Filter(null, values, null),
                                                Paging.newest(MAX_ITEMS))
                                        .map(found ->
                                                found.stream().limit(MAX_ITEMS).toList()),
                                events.find(new EventSearch.Filter(null, null, null, values), Paging.newest(MAX_ITEMS)))
                        .usingConcurrencyOf(1)
                        .with((seen, blocks, users, registered, timeline) -> new SubjectReport(
                                value,
                                List.copyOf(values),
                                seen,
                                newSignIn(candidates.get(0), now),
                                policiesDenying(
                                        newSignIn(candidates.get(0), now).risk(), users),
                                FactReport.listOf(
                                        applicable, fact -> fact.type().isRisk()),
                                blocks,
                                FactReport.listOf(
                                        applicable, fact -> fact.type().endsTokens()),
                                users,
                                observedSessions(observed, values),
                                devices(registered, timeline)
                                        .map(device -> describe(device, now))
                                        .toList(),
                                registered.stream()
                                        .map(session -> SessionReport.of(session, now))
                                        .toList(),
                                timeline.events().stream()
                                        .map(EventReport::read)
                                        .toList())));
    }

    private DecisionReport newSignIn(TokenClaims user, Instant now) {
        return DecisionReport.of(
                decisions.evaluate(user.issuedAndSignedInAt(now.plusSeconds(1)), DecisionPolicy.DEFAULT));
    }

    private List<String> policiesDenying(RiskLevel ownRisk, List<ObservedUser> users) {
        RiskLevel risk = users.stream()
                .map(user -> user.newSignIn().risk())
                .reduce(ownRisk, BinaryOperator.maxBy(Comparator.naturalOrder()));
        return policies.all().stream()
                .map(Registry.Entry::item)
                .filter(policy -> policy.decision().maxRisk() != null
                        && risk.compareTo(policy.decision().maxRisk()) > 0)
                .map(AccessPolicy::name)
                .toList();
    }

    private Uni<List<FactReport>> blocksAmong(List<Fact> facts) {
        return causes.addTo(
                        facts.stream().filter(Fact::isBlock).limit(MAX_ITEMS).toList())
                .map(blocks -> FactReport.listOf(blocks, block -> true));
    }

    private Uni<List<ObservedUser>> observedUsers(
            List<ObservationStore.Entry> observed, Set<String> values, Instant now) {
        return Multi.createFrom()
                .iterable(observed.stream()
                        .map(SyntheticClaims::userOf)
                        .filter(user -> !Collections.disjoint(user.values(), values))
                        .distinct()
                        .limit(MAX_USERS)
                        .toList())
                .onItem()
                .transformToUniAndConcatenate(user -> blocksAmong(
                                decisions.decider().applicableFacts(user, now))
                        .map(blocks -> new ObservedUser(
                                requireNonNullElse(user.issuer(), ""),
                                user.ids(SubjectPart.USER),
                                user.addresses().stream().map(Identifier::value).toList(),
                                newSignIn(user, now),
                                blocks)))
                .collect()
                .asList();
    }

    private List<ObservedSession> observedSessions(List<ObservationStore.Entry> observed, Set<String> values) {
        // An observation lacks some of a token's claims, so the policy's caveats cannot be judged from it.
        DecisionPolicy atGateway =
                DecisionPolicy.DEFAULT.withMaxRisk(Optional.ofNullable(policies.named(PolicyRegistry.DEFAULT))
                        .map(policy -> policy.decision().maxRisk())
                        .orElse(null));
        List<ObservedSession> found = new ArrayList<>();
        for (ObservationStore.Entry entry : observed) {
            Observation session = entry.observation();
            String sid = session.sessionId();
            if (sid == null || found.size() == MAX_ITEMS) {
                continue;
            }
            Instant startedAt = Instant.ofEpochSecond(session.startedAt());
            TokenClaims token = SyntheticClaims.userOf(entry)
                    .withIds(SubjectPart.SESSION, List.of(sid))
                    .issuedAndSignedInAt(startedAt);
            if (!Collections.disjoint(token.values(), values)) {
                found.add(new ObservedSession(
                        session.issuer(),
                        sid,
                        startedAt,
                        Instant.ofEpochSecond(entry.firstSeenAt()),
                        Instant.ofEpochSecond(session.lastSeenAt()),
                        DecisionReport.of(decisions.evaluate(token, atGateway))));
            }
        }
        return found;
    }

    /**
     * Returns the devices that appear in the subject's sessions and events. Not every fact about a device names its
     * user, so the devices cannot be found from the facts.
     */
    private Stream<Identifier> devices(List<RegisteredSession> registered, EventSearch.Page timeline) {
        Stream<Identifier> fromSessions = registered.stream()
                .map(sessions::claimsOf)
                .flatMap(token -> token.ids(SubjectPart.DEVICE).stream()
                        .map(id -> new Identifier(Identifier.Kind.OPAQUE, requireNonNullElse(token.issuer(), ""), id)));
        Stream<Identifier> fromEvents = timeline.events().stream()
                .map(stored -> EventJson.read(stored.getBytes(UTF_8)))
                .flatMap(event -> Stream.ofNullable(event.subject())
                        .flatMap(subject ->
                                subject.members(event.issuer()).getOrDefault(SubjectPart.DEVICE, List.of()).stream()))
                .map(id -> new Identifier(Identifier.Kind.OPAQUE, id.issuer(), id.value()));
        return Stream.concat(fromSessions, fromEvents).distinct();
    }

    private DeviceReport describe(Identifier device, Instant now) {
        List<Fact> applicable = SyntheticClaims.applicableFacts(
                List.of(TokenClaims.naming(SubjectPart.DEVICE, device)), decisions.decider(), now);
        return new DeviceReport(
                device.value(),
                device.issuer().isEmpty() ? null : device.issuer(),
                applicable.stream().anyMatch(Fact::isBlock),
                FactReport.listOf(applicable, fact -> fact.type() == FactType.COMPLIANCE),
                FactReport.listOf(applicable, fact -> fact.type().isRisk()));
    }
}
