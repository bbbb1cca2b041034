package io.ssfhub.ingest.poll;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Notices a transmitter that keeps sending SETs that the hub has acknowledged. */
final class AcknowledgementHistory {
    /** A SET may come back once or twice, because a transmitter can apply acknowledgements with a delay. */
    private static final int IGNORED_AFTER = 3;

    private static final int MAX_ENTRIES = 2000;

    /** The keys are hash codes, because a transmitter chooses the length of a {@code jti}. */
    private final Map<Integer, Integer> countsByJti = new LinkedHashMap<>(16, 0.75f, true);

    /** Records an acknowledgement in a poll that the transmitter answered with success. */
    synchronized void add(String jti) {
        countsByJti.merge(jti.hashCode(), 1, Integer::sum);
        if (countsByJti.size() > MAX_ENTRIES) {
            countsByJti.remove(countsByJti.keySet().iterator().next());
        }
    }

    /** Returns the {@code jti} of a SET in the poll response that was acknowledged several times already. */
    synchronized Optional<String> findIgnored(JsonNode sets) {
        return sets.propertyStream()
                .map(Map.Entry::getKey)
                .filter(jti -> countsByJti.getOrDefault(jti.hashCode(), 0) >= IGNORED_AFTER)
                .findFirst();
    }
}
