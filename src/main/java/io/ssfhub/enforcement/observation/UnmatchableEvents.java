package io.ssfhub.enforcement.observation;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.claims.ClaimKind;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.event.DefaultEffects;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EffectRule;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.source.settings.HubEffects;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourcePolicy;
import io.ssfhub.source.settings.SourceRegistry;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Notices events that should deny something but can match no token, and turns them into warnings for their source. */
@Singleton
public final class UnmatchableEvents {
    private static final Duration WRITE_INTERVAL = Duration.ofSeconds(1);
    private static final Set<Effect> DENYING =
            EnumSet.of(Effect.REVOKE, Effect.STALE, Effect.BLOCK, Effect.BLOCK_DEVICE, Effect.SET_RISK);

    private static final String MERGE = """
            insert into unmatchable_event as known values ($1, $2, $3, $4, $5, $6)
            on conflict (source, cause) do update
            set detail = $3, event_id = $4, received_at = $6,
                events = $5 + case when known.received_at > $6 - interval '7 days' then known.events else 0 end""";

    /** The latest such event of one source and cause. The detail is the format, issuer, field or type. */
    private record Sample(
            String source, UnmatchableCause cause, String detail, UUID eventId, long events, Instant receivedAt) {
        Sample after(Sample earlier) {
            return new Sample(source, cause, detail, eventId, events + earlier.events, receivedAt);
        }
    }

    private final Database database;
    private final KnownIssuers issuers;
    private final IssuerSightings sightings;
    private final MeterRegistry metrics;
    private final SourceRegistry sources;
    private final HubEffects effects;
    private final RecurringTask writer;
    private final Uni<Boolean> flush = Batcher.sharedFreshRead(this::write);
    private final Map<String, Sample> unwritten = new ConcurrentHashMap<>();

    UnmatchableEvents(
            Database database,
            KnownIssuers issuers,
            IssuerSightings sightings,
            MeterRegistry metrics,
            SourceRegistry sources,
            HubEffects effects,
            Vertx vertx) {
        this.sources = sources;
        this.effects = effects;
        this.database = database;
        this.issuers = issuers;
        this.sightings = sightings;
        this.metrics = metrics;
        this.writer = new RecurringTask(
                vertx, "Recording unmatchable events", Backoff.LOCAL, () -> flush.replaceWith(WRITE_INTERVAL));
    }

    void start(@Observes StartupEvent event) {
        writer.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        writer.stop();
    }

    /** Examines a newly stored event and its facts. Operators get their warning in the response instead. */
    public void examine(SecurityEvent event, List<Fact> facts) {
        Subject subject = event.subject();
        if (subject == null || event.source().equals(SecurityEvent.OPERATOR)) {
            return;
        }
        if (event.observeOnly()) {
            if (DENYING.contains(event.effect()) && isOutsideSubjectLimits(event)) {
                add(event, UnmatchableCause.RESTRICTED, "");
            }
            return;
        }
        examineEffect(event, subject);
        if (!DENYING.contains(event.effect())) {
            String field =
                    event.effect() == Effect.NONE ? DefaultEffects.unreadableField(event.type(), event.data()) : null;
            if (field != null) {
                add(event, UnmatchableCause.UNKNOWN_VALUE, field);
            }
            return;
        }
        if (isUnclaimed(event, facts, SubjectPart.SESSION, ClaimKind.SESSION)) {
            add(event, UnmatchableCause.NO_SESSION_CLAIM, event.issuer());
            return;
        }
        if (isUnclaimed(event, facts, SubjectPart.DEVICE, ClaimKind.DEVICE)) {
            add(event, UnmatchableCause.NO_DEVICE_CLAIM, event.issuer());
            return;
        }
        Identifier unknown = null;
        for (Fact fact : facts) {
            if (fact.type().isAboutAddresses()) {
                continue;
            }
            List<Identifier> ids = new ArrayList<>(fact.details().owner());
            fact.subject().primaryIdentifiers().forEach(name -> ids.add(name.identifier()));
            for (Identifier id : ids) {
                if (issuers.canMatch(id, fact)) {
                    return;
                }
                unknown = id;
            }
        }
        Map<SubjectPart, List<Identifier>> members = subject.members(event.issuer());
        if (unknown != null && !unknown.issuer().isEmpty()) {
            add(event, UnmatchableCause.UNKNOWN_ISSUER, unknown.issuer());
        } else if (event.effect() == Effect.BLOCK_DEVICE
                && members.values().stream().noneMatch(List::isEmpty)) {
            add(event, UnmatchableCause.NO_DEVICE, "");
        } else {
            add(
                    event,
                    UnmatchableCause.UNKNOWN_FORMAT,
                    String.join(", ", new TreeSet<>(subject.json().findValuesAsText("format"))));
        }
    }

    /** A source that only observes, or that may not send this type, is meant to have no effect. */
    private boolean isOutsideSubjectLimits(SecurityEvent event) {
        Source source = sources.named(event.source());
        if (source == null || source.policy().observeOnly()) {
            return false;
        }
        Set<String> types = source.policy().restrictions().events();
        return types.isEmpty() || types.contains(event.type());
    }

    /** Whether the facts name nothing but this part, and the tokens have no claim for it. */
    private boolean isUnclaimed(SecurityEvent event, List<Fact> facts, SubjectPart part, ClaimKind claim) {
        List<Fact> denials =
                facts.stream().filter(fact -> !fact.type().isAboutAddresses()).toList();
        return !denials.isEmpty()
                && denials.stream()
                        .allMatch(fact -> fact.details().owner().isEmpty()
                                && fact.subject().primaryIdentifiers().stream().allMatch(name -> name.part() == part))
                && issuers.lackClaim(Identifier.normalizeIssuer(event.issuer()), claim);
    }

    /** Notices an event that says too little for its effect to be chosen, so that the effect may be too mild. */
    private void examineEffect(SecurityEvent event, Subject subject) {
        Source source = sources.named(event.source());
        if (source == null) {
            return;
        }
        SourcePolicy policy = effects.mergeInto(source.policy());
        EffectRule rule = policy.effects().configuredFor(event.type());
        if (rule != null) {
            // The rule saw the omitted fields, which the stored event lacks.
            List<String> missing =
                    rule.missingFields(event.data(), event.effect()).toList();
            if (!missing.isEmpty() && missing.stream().noneMatch(policy::omits)) {
                add(event, UnmatchableCause.MISSING_FIELD, missing.get(0));
            }
        } else if (DefaultEffects.isAmbiguousScimEvent(event.type(), subject, event.data())) {
            add(event, UnmatchableCause.SCIM_NOTICE, event.type());
        }
    }

    private void add(SecurityEvent event, UnmatchableCause cause, String detail) {
        metrics.counter("ssf.hub.unmatchable.events", "source", event.source(), "cause", Json.label(cause))
                .increment();
        keep(new Sample(
                event.source(),
                cause,
                Text.printable(detail, TokenClaims.MAX_ISSUER_LENGTH),
                event.id(),
                1,
                event.receivedAt()));
    }

    private void keep(Sample sample) {
        unwritten.merge(sample.source() + " " + sample.cause(), sample, (earlier, later) -> later.after(earlier));
    }

    private Uni<Boolean> write() {
        return Unis.runSequentially(List.copyOf(unwritten.keySet()), key -> {
                    Sample sample = requireNonNull(unwritten.remove(key));
                    return database.execute(
                                    MERGE,
                                    sample.source(),
                                    Json.label(sample.cause()),
                                    sample.detail(),
                                    sample.eventId(),
                                    sample.events(),
                                    sample.receivedAt())
                            .onFailure()
                            .invoke(() -> keep(sample));
                })
                .replaceWith(true);
    }

    /**
     * Returns each source's warnings. A warning ends when its cause is fixed, or after a week without such an event.
     */
    public Uni<Map<String, List<String>>> warnings(Map<String, Source> sources) {
        return flush.call(sightings::all)
                .chain(() -> database.list(
                        row -> new Sample(
                                row.getString(0),
                                Json.parseEnum(UnmatchableCause.class, row.getString(1)),
                                row.getString(2),
                                row.getUUID(3),
                                row.getLong(4),
                                row.getOffsetDateTime(5).toInstant()),
                        """
                        select * from unmatchable_event
                        where source = any($1) and received_at > now() - interval '7 days' order by cause""",
                        (Object) sources.keySet().toArray(String[]::new)))
                .map(samples -> samples.stream()
                        .filter(sample -> !isFixed(sample, requireNonNull(sources.get(sample.source()))))
                        .collect(Collectors.groupingBy(
                                Sample::source, Collectors.mapping(UnmatchableEvents::describe, Collectors.toList()))));
    }

    public Uni<Void> forget(String source) {
        return flush.chain(() -> database.execute("delete from unmatchable_event where source = $1", source))
                .replaceWithVoid();
    }

    private boolean isFixed(Sample sample, Source source) {
        List<String> listed = source.policy().tokenIssuers();
        return switch (sample.cause()) {
            case UNKNOWN_FORMAT, UNKNOWN_VALUE, MISSING_FIELD -> false;
            case SCIM_NOTICE -> effects.mergeInto(source.policy()).effects().configuredFor(sample.detail()) != null;
            case RESTRICTED -> !source.policy().restrictions().limitsSubjects();
            case NO_SESSION_CLAIM -> !issuers.lackClaim(Identifier.normalizeIssuer(sample.detail()), ClaimKind.SESSION);
            case NO_DEVICE_CLAIM -> !issuers.lackClaim(Identifier.normalizeIssuer(sample.detail()), ClaimKind.DEVICE);
            case NO_DEVICE -> source.policy().appliesDeviceSignalsToUser();
            case UNKNOWN_ISSUER ->
                issuers.expectsIdsOf(sample.detail())
                        || (listed.contains(sample.detail()) && listed.stream().anyMatch(issuers::expectsIdsOf));
        };
    }

    private static String describe(Sample sample) {
        return (sample.events() == 1 ? "1 event " : sample.events() + " events ")
                + sample.cause().problem() + ", such as event " + sample.eventId() + ": "
                + sample.cause().advice(sample.detail());
    }
}
