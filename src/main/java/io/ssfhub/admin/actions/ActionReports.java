package io.ssfhub.admin.actions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.rule.Action;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.source.settings.SourceRegistry;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reports the status of each action, for the API and as metrics. */
@Singleton
public final class ActionReports {
    private static final Duration GAUGE_INTERVAL = Duration.ofSeconds(5);
    private static final String SELECT_STATUSES = """
            select name, failure, case when paused_until > now() then paused_until end as paused_until, open.*
            from action, lateral (
                select count(*) filter (where state = 'pending') as pending,
                       count(*) filter (where state = 'held') as held,
                       count(*) filter (where state = 'failed') as failed
                from delivery where action = name and state in ('pending', 'held', 'failed')) open""";

    private record ActionStatus(
            String name,
            @Nullable String failure,
            @Nullable Instant pausedUntil,
            long pending,
            long held,
            long failed) {}

    private final Database database;
    private final ActionRegistry actions;
    private final SourceRegistry sources;
    private final MultiGauge gauge;
    private final RecurringTask gaugeUpdateTask;

    ActionReports(
            Database database, ActionRegistry actions, SourceRegistry sources, MeterRegistry metrics, Vertx vertx) {
        this.database = database;
        this.actions = actions;
        this.sources = sources;
        this.gauge = MultiGauge.builder("ssf.hub.deliveries").register(metrics);
        this.gaugeUpdateTask = new RecurringTask(
                vertx,
                "Metrics of deliveries",
                Backoff.LOCAL,
                () -> readStatuses().invoke(this::updateGauge).replaceWith(GAUGE_INTERVAL));
    }

    void start(@Observes StartupEvent event) {
        gaugeUpdateTask.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        gaugeUpdateTask.stop();
    }

    /** Returns the reports of all actions, sorted by name. */
    public Uni<List<ObjectNode>> describeAll() {
        return actions.fresh().chain(entries -> describe(entries.values()));
    }

    public Uni<ObjectNode> describeOne(String name) {
        return actions.find(name).chain(entry -> describe(List.of(entry))).map(reports -> reports.get(0));
    }

    private Uni<List<ObjectNode>> describe(Collection<Registry.Entry<Action>> entries) {
        return readStatuses()
                .map(statuses -> entries.stream()
                        .map(entry -> describe(
                                entry,
                                statuses.getOrDefault(entry.item().name(), new ActionStatus("", null, null, 0, 0, 0))))
                        .toList());
    }

    private ObjectNode describe(Registry.Entry<Action> entry, ActionStatus actionStatus) {
        Action action = entry.item();
        ObjectNode json = Json.object().put("name", action.name()).put("origin", Json.label(action.origin()));
        ObjectNode status = json.<ObjectNode>setAll(action.maskedSettings()).putObject("status");
        if (actionStatus.held() > 0) {
            status.put("state", "holding").put("detail", "its rate limit was passed; release or drop what it holds");
        } else if (actionStatus.pausedUntil() != null) {
            status.put("state", "paused").put("detail", "the target asked the hub to wait");
        } else if (action.dryRun()) {
            status.put("state", "dry_run").put("detail", unknownSourcesWarning(action));
        } else {
            status.put("state", actionStatus.failure() == null ? "active" : "failing")
                    .put(
                            "detail",
                            actionStatus.failure() == null ? unknownSourcesWarning(action) : actionStatus.failure());
        }
        status.put("since", entry.createdAt().toString())
                .put("paused_until", Objects.toString(actionStatus.pausedUntil(), null))
                .put("pending", actionStatus.pending())
                .put("held", actionStatus.held())
                .put("failed", actionStatus.failed());
        return json;
    }

    /**
     * Returns a warning if the action refers to sources that do not exist, or null if they all exist. An unknown name
     * is not an error, because the source may be created later. But an action with a misspelt source name would never
     * fire.
     */
    private @Nullable String unknownSourcesWarning(Action action) {
        List<String> unknown = Stream.concat(action.rule().sources().stream(), action.echoSources().stream())
                .filter(name -> !name.equals(SecurityEvent.OPERATOR) && sources.named(name) == null)
                .distinct()
                .sorted()
                .toList();
        return unknown.isEmpty() ? null : "no source has the name " + String.join(" or ", unknown);
    }

    private Uni<Map<String, ActionStatus>> readStatuses() {
        return database.list(
                        row -> new ActionStatus(
                                row.getString("name"),
                                row.getString("failure"),
                                Database.instant(row, "paused_until"),
                                row.getLong("pending"),
                                row.getLong("held"),
                                row.getLong("failed")),
                        SELECT_STATUSES)
                .map(found ->
                        found.stream().collect(Collectors.toMap(ActionStatus::name, actionStatus -> actionStatus)));
    }

    private void updateGauge(Map<String, ActionStatus> statuses) {
        List<MultiGauge.Row<?>> rows = new ArrayList<>();
        statuses.forEach((name, actionStatus) -> Map.of(
                        "pending", actionStatus.pending(), "held", actionStatus.held(), "failed", actionStatus.failed())
                .forEach(
                        (state, count) -> rows.add(MultiGauge.Row.of(Tags.of("action", name, "state", state), count))));
        gauge.register(rows, true);
    }
}
