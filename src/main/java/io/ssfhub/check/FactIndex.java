package io.ssfhub.check;

import io.ssfhub.state.Fact;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** All facts, filed under the values of their anchors. One thread writes; any may read, without a lock. */
final class FactIndex {
    private final Map<String, Map<UUID, Fact>> byValue = new ConcurrentHashMap<>();
    private final AtomicInteger size = new AtomicInteger();

    /** A version that is not higher than the one held is passed over, so records may come in any order. */
    void put(Fact fact) {
        List<String> values = fact.principal().anchors().stream()
                .map(name -> name.identifier().value())
                .distinct()
                .toList();
        Fact held = byValue.getOrDefault(values.get(0), Map.of()).get(fact.id());
        if (held == null) {
            size.incrementAndGet();
        } else if (held.version() >= fact.version()) {
            return;
        }
        for (String value : values) {
            // Most values have one fact, and Map.of holds that in the least room.
            byValue.merge(value, Map.of(fact.id(), fact), (filed, added) -> {
                Map<UUID, Fact> facts = filed instanceof ConcurrentHashMap ? filed : new ConcurrentHashMap<>(filed);
                facts.putAll(added);
                return facts;
            });
        }
    }

    Collection<Fact> under(String value) {
        return byValue.getOrDefault(value, Map.of()).values();
    }

    int size() {
        return size.get();
    }
}
