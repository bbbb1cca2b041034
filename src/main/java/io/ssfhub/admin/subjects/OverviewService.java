package io.ssfhub.admin.subjects;

import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.freshness.ReplicaLagMonitor;
import io.ssfhub.enforcement.state.FactStore;
import io.ssfhub.ingest.inbox.EventCounters;
import io.ssfhub.ingest.inbox.OutboxRelay;
import io.ssfhub.platform.kafka.KafkaClients;
import io.ssfhub.platform.kafka.Offsets;
import io.ssfhub.platform.kafka.Topic;
import io.ssfhub.platform.rest.ApiRoles;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Summarises the hub's health and recent activity. */
@Singleton
public class OverviewService {
    private static final int BUCKET_COUNT = 60;
    private static final int RISK_FACTS_READ = 100;
    private static final int MAX_RISK_FACTS = 8;
    private static final Duration KAFKA_TIMEOUT = Duration.ofSeconds(2);

    public enum ChartSpan {
        HOUR,
        DAY
    }

    @RegisterForReflection
    public record OverviewQuery(@Nullable ChartSpan span) {}

    public record Overview(
            long backlog,
            @Nullable Long staleSeconds,
            KafkaStatus kafka,
            List<FactReport> riskiest,
            List<EventCount> counts) {}

    public record KafkaStatus(String brokers, boolean available) {}

    public record EventCount(Instant start, long accepted, long refused) {}

    private final FactStore facts;
    private final EventCounters counters;
    private final OutboxRelay relay;
    private final ReplicaLagMonitor lagMonitor;
    private final Offsets offsets;
    private final KafkaClients kafka;
    private final DecisionService decisions;
    private final Clock clock;

    OverviewService(
            FactStore facts,
            EventCounters counters,
            OutboxRelay relay,
            ReplicaLagMonitor lagMonitor,
            Offsets offsets,
            KafkaClients kafka,
            DecisionService decisions,
            Clock clock) {
        this.facts = facts;
        this.counters = counters;
        this.relay = relay;
        this.lagMonitor = lagMonitor;
        this.offsets = offsets;
        this.kafka = kafka;
        this.decisions = decisions;
        this.clock = clock;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Overview> overview(OverviewQuery query) {
        return Uni.combine()
                .all()
                .unis(
                        counters.latest(BUCKET_COUNT, query.span() == ChartSpan.DAY ? 24 : 1),
                        facts.highestRisks(RISK_FACTS_READ),
                        isKafkaAvailable())
                .with((buckets, risks, isAvailable) -> new Overview(
                        relay.backlog(),
                        lagMonitor.lag().wholeSeconds(),
                        new KafkaStatus(kafka.brokers(), isAvailable),
                        risks.stream()
                                .filter(this::stillApplies)
                                .limit(MAX_RISK_FACTS)
                                .map(FactReport::of)
                                .toList(),
                        buckets.stream()
                                .map(bucket -> new EventCount(bucket.start(), bucket.accepted(), bucket.rejected()))
                                .toList()));
    }

    private Uni<Boolean> isKafkaAvailable() {
        return offsets.endOffsets(Topic.EVENTS)
                .replaceWith(true)
                .ifNoItem()
                .after(KAFKA_TIMEOUT)
                .recoverWithItem(false)
                .onFailure()
                .recoverWithItem(false);
    }

    /** A stored level may have expired, or may have been lowered under another of the subject's identifiers. */
    private boolean stillApplies(Fact fact) {
        return SyntheticClaims.applicableFacts(SyntheticClaims.of(fact.subject()), decisions.decider(), clock.instant())
                .stream()
                .anyMatch(other -> other.id().equals(fact.id()));
    }
}
