package io.ssfhub.platform.rest;

import static java.util.Objects.requireNonNullElse;

import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.config.Fields;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The {@code since}, {@code limit} and {@code cursor} parameters of a list that is sorted from newest to oldest.
 *
 * @param before the position at which the previous page ended
 */
public record Paging(Instant since, int limit, Position before) {
    public static final List<String> FIELDS = List.of("since", "limit", "cursor");

    private static final int DEFAULT_LIMIT = 100;
    private static final int MAX_LIMIT = 1000;
    public static final Instant END_OF_TIME = Instant.parse("9999-12-31T00:00:00Z");
    private static final Pattern CURSOR = Pattern.compile("(\\d{1,14})-(\\d{1,18})");

    /** A position in a list. {@code number} orders the items that have the same millisecond. */
    public record Position(Instant time, long number) {
        public String cursor() {
            return time.toEpochMilli() + "-" + number;
        }
    }

    static Paging read(Fields query, Instant now) {
        return new Paging(
                requireNonNullElse(query.optional("since", text -> parseTime(text, now)), Instant.EPOCH),
                requireNonNullElse(query.optional("limit", Paging::parseLimit), DEFAULT_LIMIT),
                requireNonNullElse(query.optional("cursor", Paging::parseCursor), new Position(END_OF_TIME, 0)));
    }

    public static Paging newest(int limit) {
        return new Paging(Instant.EPOCH, limit, new Position(END_OF_TIME, 0));
    }

    /**
     * Returns one page. The query must have asked for {@code limit + 1} items, because the extra item
     * shows whether there is a next page.
     */
    public <T, R> Items<R> page(List<T> found, Function<T, R> report, Function<T, Position> position) {
        return new Items<>(
                found.stream().limit(limit).map(report).toList(),
                found.size() > limit ? position.apply(found.get(limit - 1)).cursor() : null);
    }

    /** Reads an RFC 3339 time, a date for its midnight in UTC, or a length of time such as 2h for that long ago. */
    public static Instant parseTime(String text, Instant now) {
        try {
            // An unescaped + in a query string arrives as a space.
            Instant time = text.matches("\\d+ ?[a-zA-Z]+")
                    ? now.minus(Durations.parse(text)).truncatedTo(ChronoUnit.MILLIS)
                    : OffsetDateTime.parse(text.length() == 10 ? text + "T00:00:00Z" : text.replace(' ', '+'))
                            .toInstant();
            return time.isBefore(Instant.EPOCH) ? Instant.EPOCH : Collections.min(List.of(time, END_OF_TIME));
        } catch (DateTimeParseException e) {
            throw new MalformedException(
                    "expected a time such as 2h, 2026-01-05 or 2026-01-05T10:00:00Z, found " + Text.quoted(text));
        }
    }

    private static int parseLimit(String text) {
        int count = text.matches("\\d{1,4}") ? Integer.parseInt(text) : 0;
        if (count < 1 || count > MAX_LIMIT) {
            throw new MalformedException("expected a number from 1 to " + MAX_LIMIT + ", found " + Text.quoted(text));
        }
        return count;
    }

    public static Position parseCursor(String cursor) {
        Matcher parts = CURSOR.matcher(cursor);
        if (!parts.matches()) {
            throw new MalformedException("expected the next_cursor of an earlier answer");
        }
        return new Position(Instant.ofEpochMilli(Long.parseLong(parts.group(1))), Long.parseLong(parts.group(2)));
    }
}
