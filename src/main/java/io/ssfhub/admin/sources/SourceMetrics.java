package io.ssfhub.admin.sources;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.sources.SourceReport.SourceState;
import io.ssfhub.ingest.inbox.LastEvents;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.connection.SourceConnections;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Publishes the health of each source as gauges. A failing source should raise an alert, but never makes the hub itself
 * unready.
 */
@Singleton
final class SourceMetrics {
    private static final Duration REFRESH_INTERVAL = Duration.ofSeconds(3);

    private final SourceConnections connections;
    private final SourceReports reports;
    private final LastEvents lastEvents;
    private final Clock clock;
    private final MultiGauge activeGauge;
    private final MultiGauge silenceGauge;
    private final RecurringTask refreshTask;
    private final Map<String, Instant> firstSeen = new HashMap<>();

    SourceMetrics(
            SourceConnections connections,
            SourceReports reports,
            LastEvents lastEvents,
            MeterRegistry metrics,
            Clock clock,
            Vertx vertx) {
        this.connections = connections;
        this.reports = reports;
        this.lastEvents = lastEvents;
        this.clock = clock;
        this.activeGauge = MultiGauge.builder("ssf.hub.source.active")
                .description("1 while the source's state is active")
                .register(metrics);
        this.silenceGauge = MultiGauge.builder("ssf.hub.source.silence")
                .baseUnit("seconds")
                .description("Time since the source's last event, verifications included")
                .register(metrics);
        this.refreshTask = new RecurringTask(vertx, "Source metrics", Backoff.LOCAL, this::refresh);
    }

    void start(@Observes StartupEvent event) {
        refreshTask.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        refreshTask.stop();
    }

    private Uni<Duration> refresh() {
        List<SourceConnection> all = connections.all();
        List<String> names =
                all.stream().map(connection -> connection.source().name()).toList();
        return Uni.combine()
                .all()
                .unis(reports.statuses(all), lastEvents.ofAnyType(names))
                .usingConcurrencyOf(1)
                .with((statuses, lastEventTimes) -> {
                    Instant now = clock.instant();
                    firstSeen.keySet().retainAll(names);
                    List<MultiGauge.Row<?>> activeRows = new ArrayList<>();
                    List<MultiGauge.Row<?>> silenceRows = new ArrayList<>();
                    for (int i = 0; i < names.size(); i++) {
                        Tags tags = Tags.of("source", names.get(i));
                        Instant silentSince = requireNonNullElse(
                                lastEventTimes.get(names.get(i)), firstSeen.computeIfAbsent(names.get(i), name -> now));
                        activeRows.add(MultiGauge.Row.of(tags, statuses.get(i).state() == SourceState.ACTIVE ? 1 : 0));
                        silenceRows.add(MultiGauge.Row.of(
                                tags,
                                () -> Duration.between(silentSince, clock.instant())
                                        .toSeconds()));
                    }
                    activeGauge.register(activeRows, true);
                    silenceGauge.register(silenceRows, true);
                    return REFRESH_INTERVAL;
                });
    }
}
