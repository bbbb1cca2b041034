package io.ssfhub.transmitter.receiver;

import io.ssfhub.platform.config.Fields;
import java.time.Duration;
import java.util.List;

/**
 * What one receiver may use of the hub.
 *
 * @param subjects the added and removed subjects of all of its streams
 * @param openPolls the long polls that may wait on one replica
 * @param backlog the SETs that may wait on one stream
 * @param maxAge how long a SET may wait
 */
public record ReceiverLimits(
        int streams, int subjects, int openPolls, int backlog, Duration maxAge, Duration minVerificationInterval) {
    static final List<String> FIELDS = List.of(
            "max_streams", "max_subjects", "max_open_polls", "max_backlog", "max_age", "min_verification_interval");

    static ReceiverLimits read(Fields fields) {
        return new ReceiverLimits(
                count(fields, "max_streams", 25, 1000),
                count(fields, "max_subjects", 100_000, 1_000_000),
                count(fields, "max_open_polls", 32, 1000),
                count(fields, "max_backlog", 100_000, 1_000_000),
                time(fields, "max_age", Duration.ofDays(7)),
                time(fields, "min_verification_interval", Duration.ofSeconds(5)));
    }

    private static int count(Fields fields, String field, int defaultValue, int max) {
        if (!fields.has(field)) {
            return defaultValue;
        }
        String text = fields.raw(field).asText().strip();
        int count = text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
        if (count < 1 || count > max) {
            throw fields.invalid(field, "expected a whole number from 1 to " + max);
        }
        return count;
    }

    private static Duration time(Fields fields, String field, Duration defaultValue) {
        Duration time = fields.duration(field, defaultValue);
        if (time.toSeconds() < 1 || time.toDays() > 365) {
            throw fields.invalid(field, "expected a time from 1s to 365d");
        }
        return time;
    }
}
