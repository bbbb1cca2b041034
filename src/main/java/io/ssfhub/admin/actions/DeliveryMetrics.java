package io.ssfhub.admin.actions;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.ssfhub.action.delivery.DeliveryStore;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Publishes the number of each action's open deliveries as a gauge. */
@Singleton
final class DeliveryMetrics {
    private static final Duration INTERVAL = Duration.ofSeconds(5);

    private final MultiGauge gauge;
    private final RecurringTask task;

    DeliveryMetrics(DeliveryStore deliveries, MeterRegistry metrics, Vertx vertx) {
        this.gauge = MultiGauge.builder("ssf.hub.deliveries").register(metrics);
        this.task = new RecurringTask(
                vertx,
                "Metrics of deliveries",
                Backoff.LOCAL,
                () -> deliveries.actionStates().invoke(this::update).replaceWith(INTERVAL));
    }

    void start(@Observes StartupEvent event) {
        task.wake();
    }

    void stop(@Observes ShutdownEvent event) {
        task.stop();
    }

    private void update(Map<String, DeliveryStore.ActionState> states) {
        List<MultiGauge.Row<?>> rows = new ArrayList<>();
        states.forEach((name, action) -> Map.of(
                        "pending", action.pending(), "held", action.held(), "failed", action.failed())
                .forEach(
                        (state, count) -> rows.add(MultiGauge.Row.of(Tags.of("action", name, "state", state), count))));
        gauge.register(rows, true);
    }
}
