package io.ssfhub.source.settings;

import io.ssfhub.platform.config.Fields;
import org.jspecify.annotations.Nullable;

/**
 * A source's settings for a transmitter that cannot handle every legal request.
 *
 * @param maxConcurrentRequests how many of this source's requests one replica may have in progress; null for no limit
 * @param longPoll whether the transmitter may hold a poll open until it has events
 * @param discoversResourceMetadata whether the hub may look for protected resource metadata (RFC 9728)
 */
public record CallSettings(
        @Nullable Integer maxConcurrentRequests, boolean longPoll, boolean discoversResourceMetadata) {
    private static final String LIMIT = "max_concurrent_requests";

    static CallSettings read(Fields source) {
        Integer limit = source.has(LIMIT) ? readLimit(source) : null;
        boolean isSerial = limit != null && limit == 1;
        boolean longPoll = source.has("long_poll") ? source.flag("long_poll") : !isSerial;
        if (longPoll && isSerial) {
            throw source.invalid(
                    "long_poll",
                    "needs a " + source.externalName(LIMIT)
                            + " of 2 or more, because an open poll would block every other request");
        }
        return new CallSettings(
                limit,
                longPoll,
                !source.has("discover_resource_metadata") || source.flag("discover_resource_metadata"));
    }

    private static Integer readLimit(Fields source) {
        String text = source.raw(LIMIT).asText().strip();
        if (!text.matches("[1-9]\\d?|100")) {
            throw source.invalid(LIMIT, "expected a whole number from 1 to 100");
        }
        return Integer.valueOf(text);
    }
}
