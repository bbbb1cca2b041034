package io.ssfhub.transmitter.delivery;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.core.json.Json;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The transmitter's metrics. They are by receiver, because receivers choose how many streams come and go. */
@Singleton
final class TransmitterMetrics {
    /** Why a SET was dropped. */
    enum DropReason {
        BACKLOG,
        AGE,
        DISABLED,
        DELETED
    }

    private final MeterRegistry registry;
    private final MultiGauge backlog;
    private final MultiGauge oldest;
    private final Timer signing;

    TransmitterMetrics(MeterRegistry registry) {
        this.registry = registry;
        this.backlog = MultiGauge.builder("ssf.hub.transmitter.backlog").register(registry);
        this.oldest = MultiGauge.builder("ssf.hub.transmitter.oldest.seconds").register(registry);
        this.signing = registry.timer("ssf.hub.transmitter.signing");
    }

    Timer signing() {
        return signing;
    }

    void watchOpenPolls(Collection<?> waiting) {
        registry.gauge("ssf.hub.transmitter.open.polls", waiting, Collection::size);
    }

    void countAttempts(String receiver, DeliveryOutcome.Kind outcome, int count) {
        registry.counter("ssf.hub.transmitter.sets", "receiver", receiver, "outcome", Json.label(outcome))
                .increment(count);
    }

    void countDropped(String receiver, DropReason reason, int count) {
        registry.counter("ssf.hub.transmitter.dropped", "receiver", receiver, "reason", Json.label(reason))
                .increment(count);
    }

    /** Sets the gauges. Also registers counters at zero, because an alert on an increase would miss the first value. */
    void setBacklogs(Set<String> receivers, Map<String, Long> pending, Map<String, Long> oldestSeconds) {
        backlog.register(rows(receivers, pending), true);
        oldest.register(rows(receivers, oldestSeconds), true);
        for (String receiver : receivers) {
            countAttempts(receiver, DeliveryOutcome.Kind.REFUSED, 0);
            countDropped(receiver, DropReason.BACKLOG, 0);
            countDropped(receiver, DropReason.AGE, 0);
        }
    }

    private static List<MultiGauge.Row<?>> rows(Set<String> receivers, Map<String, Long> values) {
        return receivers.stream()
                .<MultiGauge.Row<?>>map(
                        name -> MultiGauge.Row.of(Tags.of("receiver", name), values.getOrDefault(name, 0L)))
                .toList();
    }
}
