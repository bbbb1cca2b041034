package io.ssfhub.cli.terminal;

import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.StartupException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a time as a person types it: {@code 2h} for two hours ago, a date for its start in UTC, or RFC 3339. */
public final class TimeArguments {
    public static final String FORMS = "Such as 2h, 2026-01-05 or 2026-01-05T10:00:00Z.";

    private static final Pattern AGO = Pattern.compile("(\\d{1,12}) ?([a-z]+)");
    private static final Duration MAX_AGE = Duration.ofDays(3650);
    private static final Map<String, ChronoUnit> UNITS = Map.of(
            "ms", ChronoUnit.MILLIS,
            "s", ChronoUnit.SECONDS,
            "m", ChronoUnit.MINUTES,
            "h", ChronoUnit.HOURS,
            "d", ChronoUnit.DAYS);

    private TimeArguments() {}

    /** Returns the time in RFC 3339, which every release of the hub accepts. */
    public static @Nullable String resolve(@Nullable String text) {
        return text == null ? null : parse(text, Instant.now()).toString();
    }

    public static Instant parse(String text, Instant now) {
        Matcher ago = AGO.matcher(text.toLowerCase(Locale.ROOT));
        if (ago.matches()) {
            ChronoUnit unit = UNITS.get(ago.group(2));
            Duration age = unit == null ? null : Duration.of(Long.parseLong(ago.group(1)), unit);
            if (age == null || age.compareTo(MAX_AGE) > 0) {
                throw invalid(text);
            }
            return now.minus(age).truncatedTo(ChronoUnit.MILLIS);
        }
        try {
            // The hub has always read a space before the offset as a plus sign.
            return OffsetDateTime.parse(
                            text.matches("\\d{4}-\\d\\d-\\d\\d") ? text + "T00:00Z" : text.replace(' ', '+'))
                    .toInstant();
        } catch (DateTimeParseException e) {
            throw invalid(text);
        }
    }

    private static StartupException invalid(String text) {
        return new StartupException(
                "expected a time such as 30m, 2h, 7d, 2026-01-05 or 2026-01-05T10:00:00Z, found " + Text.quoted(text));
    }
}
