package io.ssfhub.ingest.inbox;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.SqlConditions;
import io.ssfhub.platform.rest.Items;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Lists the events that were committed since an earlier call. It compares PostgreSQL's snapshots, so unlike a search by
 * time it also finds an event that is committed long after it was received.
 */
@Singleton
public final class EventFeed {
    private static final int PAGE_SIZE = 100;
    private static final Duration FAILOVER_MARGIN = Duration.ofMinutes(1);
    private static final String SNAPSHOT = "([1-9]\\d{0,17}:\\d{1,18}:[\\d,]*)?";
    private static final Pattern CURSOR =
            Pattern.compile("(\\w{8})~(\\d{1,11})~" + SNAPSHOT + "~" + SNAPSHOT + "~(\\d{1,18})");

    private static final String CURRENT_POSITION = """
            select concat_ws('~', left(md5(current_server()), 8), extract(epoch from now())::bigint,
                pg_current_snapshot(), '', 0)""";

    private static final String SELECT = """
            select number, body from (
                select number, body from event
                where xid >= pg_snapshot_xmin($3::text::pg_snapshot)::text::bigint and number > $1 and received_at >= $4
                    and pg_visible_in_snapshot(xid::text::xid8, $2::text::pg_snapshot)
                    and not pg_visible_in_snapshot(xid::text::xid8, $3::text::pg_snapshot)%s offset 0) committed
            order by number limit %d""";

    /**
     * A cursor.
     *
     * @param seen the snapshot whose events have all been returned; null to go by {@code second} instead
     * @param until the snapshot whose events are being returned, up to {@code afterNumber} so far; null between two
     */
    private record Position(
            String server,
            long second,
            @Nullable String seen,
            @Nullable String until,
            long afterNumber) {
        static Position parse(String text) {
            Matcher parts = CURSOR.matcher(text);
            if (!parts.matches() || (parts.group(3) == null && parts.group(4) == null)) {
                throw new InvalidFieldException("cursor", "expected the next_cursor of an earlier answer");
            }
            return new Position(
                    parts.group(1),
                    Long.parseLong(parts.group(2)),
                    parts.group(3),
                    parts.group(4),
                    Long.parseLong(parts.group(5)));
        }

        String format() {
            return server + "~" + second + "~" + requireNonNullElse(seen, "") + "~" + requireNonNullElse(until, "")
                    + "~" + afterNumber;
        }
    }

    private final Database database;

    EventFeed(Database database) {
        this.database = database;
    }

    /** Returns the next events and always a cursor. Without a cursor, it returns no events and the current position. */
    public Uni<Items<String>> read(EventSearch.Filter filter, @Nullable String cursor) {
        Position from = cursor == null ? null : Position.parse(cursor);
        return database.list(row -> Position.parse(row.getString(0)), CURRENT_POSITION)
                .chain(rows -> {
                    Position now = rows.get(0);
                    if (from == null) {
                        return Unis.now(new Items<>(List.of(), now.format()));
                    }
                    if (!from.server().equals(now.server())) {
                        // Transaction IDs may be reused after a failover or a restore, so go by the time instead.
                        return page(
                                filter, new Position(now.server(), from.second(), null, now.seen(), 0), now.second());
                    }
                    return from.until() == null
                            ? page(
                                    filter,
                                    new Position(now.server(), from.second(), from.seen(), now.seen(), 0),
                                    now.second())
                            : page(filter, from, from.second());
                });
    }

    /** The cursor's time advances to {@code secondAtEnd} only once the whole range has been returned. */
    private Uni<Items<String>> page(EventSearch.Filter filter, Position range, long secondAtEnd) {
        SqlConditions query = filter.addTo(new SqlConditions(
                range.afterNumber(),
                requireNonNull(range.until()),
                requireNonNullElse(range.seen(), "1:1:"),
                range.seen() == null ? Instant.ofEpochSecond(range.second()).minus(FAILOVER_MARGIN) : Instant.EPOCH));
        return database.list(
                        row -> row,
                        Database.PLAN_EACH_TIME + SELECT.formatted(query.conditions(), PAGE_SIZE),
                        query.arguments())
                .map(rows -> new Items<>(
                        rows.stream().map(row -> row.getString(1)).toList(),
                        (rows.size() < PAGE_SIZE
                                        ? new Position(range.server(), secondAtEnd, range.until(), null, 0)
                                        : new Position(
                                                range.server(),
                                                range.second(),
                                                range.seen(),
                                                range.until(),
                                                rows.get(PAGE_SIZE - 1).getLong(0)))
                                .format()));
    }
}
