package io.ssfhub.check;

import io.ssfhub.state.Fact;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** All facts, filed under the values of their anchors. One thread writes; any may read, without a lock. */
final class FactIndex {
    private final Map<String, List<Fact>> byValue = new ConcurrentHashMap<>();
    private final AtomicInteger size = new AtomicInteger();

    /** A version that is not higher than the one held is passed over, so records may come in any order. */
    void put(Fact fact) {
        List<String> values = fact.principal().anchors().stream()
                .map(name -> name.identifier().value())
                .distinct()
                .toList();
        Fact held = under(values.get(0)).stream()
                .filter(other -> other.id().equals(fact.id()))
                .findFirst()
                .orElse(null);
        if (held == null) {
            size.incrementAndGet();
        } else if (held.version() >= fact.version()) {
            return;
        }
        for (String value : values) {
            List<Fact> facts = new ArrayList<>(under(value));
            facts.removeIf(other -> other.id().equals(fact.id()));
            facts.add(fact);
            byValue.put(value, List.copyOf(facts));
        }
    }

    List<Fact> under(String value) {
        return byValue.getOrDefault(value, List.of());
    }

    int size() {
        return size.get();
    }
}
