package io.ssfhub.inbox;

import io.smallrye.mutiny.Uni;
import io.ssfhub.api.Paging;
import io.ssfhub.api.Paging.Position;
import io.ssfhub.database.Database;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the inbox, newest first. */
@Singleton
public final class EventSearch {
    private static final int MAX_PAGE_BYTES = 8 << 20;

    /** Each part that is not null narrows the search. */
    public record Filter(
            @Nullable String source,
            @Nullable String type,
            @Nullable String jti,
            @Nullable String subject) {}

    /** Events as JSON text; {@code next} is null on the last page. */
    public record Page(List<String> events, @Nullable Position next) {}

    private final Database database;

    EventSearch(Database database) {
        this.database = database;
    }

    public Uni<Page> find(Filter filter, Paging paging) {
        List<Object> arguments = new ArrayList<>(
                List.of(paging.since(), paging.before().time(), paging.before().number(), paging.limit() + 1));
        StringBuilder conditions = new StringBuilder();
        BiConsumer<String, @Nullable Object> narrow = (condition, argument) -> {
            if (argument != null) {
                arguments.add(argument);
                conditions.append(" and ").append(condition.replace("?", "$" + arguments.size()));
            }
        };
        narrow.accept("source = ?", filter.source());
        narrow.accept("type = ?", filter.type());
        narrow.accept("terms @> array[?::bigint]", filter.jti() == null ? null : SearchTerms.jti(filter.jti()));
        narrow.accept(
                "terms @> array[?::bigint]", filter.subject() == null ? null : SearchTerms.subject(filter.subject()));
        // A term is rare. "offset 0" keeps the planner from walking all events by time in the hope of meeting it.
        String fence = filter.jti() == null && filter.subject() == null ? "" : " offset 0";
        String sql = """
                select received_at, number,
                    case when sum(octet_length(body)) over (order by received_at desc, number desc) <= %d then body end
                from (
                    select * from (
                        select received_at, number, body from event
                        where received_at >= $1 and (received_at, number) < ($2, $3)%s%s) matching
                    order by received_at desc, number desc limit $4) page
                order by received_at desc, number desc""".formatted(MAX_PAGE_BYTES, conditions, fence);
        return database.list(row -> row, sql, arguments.toArray()).map(rows -> page(rows, paging.limit()));
    }

    /** A page of very large events ends early, and its cursor goes on from there. */
    private static Page page(List<Row> found, int limit) {
        List<Row> rows = found.stream()
                .limit(limit)
                .takeWhile(row -> row.getString(2) != null)
                .toList();
        Row last = rows.size() < found.size() ? rows.get(rows.size() - 1) : null;
        return new Page(
                rows.stream().map(row -> row.getString(2)).toList(),
                last == null ? null : new Position(last.getOffsetDateTime(0).toInstant(), last.getLong(1)));
    }

    /** When each of these sources last delivered an event; one that never did is absent. */
    public Uni<Map<String, Instant>> lastReceived(List<String> sources) {
        return database.execute("""
                        select name, received_at from unnest($1::text[]) name, lateral (
                            select received_at from event where source = name
                             order by received_at desc limit 1) latest""", (Object) sources.toArray(String[]::new))
                .map(rows -> rows.stream()
                        .collect(Collectors.toMap(
                                row -> row.getString(0),
                                row -> row.getOffsetDateTime(1).toInstant())));
    }
}
