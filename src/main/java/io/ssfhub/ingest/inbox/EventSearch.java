package io.ssfhub.ingest.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.EventJson;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.SqlConditions;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.Paging.Position;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Searches the stored events, newest first. */
@Singleton
public final class EventSearch {
    private static final int MAX_PAGE_BYTES = 8 << 20;
    private static final int EVENTS_PER_QUERY = 100;

    // One index lookup for each term. For "terms && $1" with thousands of terms, PostgreSQL would compare every term
    // with every event.
    private static final String IDS_BY_TERMS = """
            select distinct id
            from unnest($1::bigint[]) term, lateral (select id from event where terms @> array[term] offset 0) found""";

    /**
     * Search criteria. A null component matches every event. A collection matches an event that has any of its values.
     */
    public record Filter(
            @Nullable String source,
            @Nullable Collection<String> type,
            @Nullable String jti,
            @Nullable Collection<String> subject) {
        SqlConditions addTo(SqlConditions query) {
            String[] types = type == null ? null : type.toArray(String[]::new);
            return query.and("source = ?", source)
                    // Use "=" for a single type, because the index then provides the sort order too.
                    .and(types != null && types.length == 1 ? "type = (?::text[])[1]" : "type = any(?)", types)
                    .and("terms @> array[?::bigint]", jti == null ? null : SearchTerms.jti(jti))
                    .and(
                            "terms && ?",
                            subject == null
                                    ? null
                                    : subject.stream().map(SearchTerms::subject).toArray(Long[]::new));
        }
    }

    /** Events as JSON text; {@code next} is null on the last page. */
    public record Page(List<String> events, @Nullable Position next) {}

    private final Database database;

    EventSearch(Database database) {
        this.database = database;
    }

    public Uni<Page> find(Filter filter, Paging paging) {
        SqlConditions query = filter.addTo(new SqlConditions(
                paging.since(), paging.before().time(), paging.before().number(), paging.limit() + 1));
        // Few events match a search term. "offset 0" stops the planner from scanning all events in time order to find
        // them.
        String fence = filter.jti() == null && filter.subject() == null ? "" : " offset 0";
        String sql = """
                select received_at, number,
                    case when sum(octet_length(body)) over (order by received_at desc, number desc) <= %d then body end
                from (
                    select * from (
                        select received_at, number, body from event
                        where received_at >= $1 and (received_at, number) < ($2, $3)%s%s) matching
                    order by received_at desc, number desc limit $4) page
                order by received_at desc, number desc""".formatted(MAX_PAGE_BYTES, query.conditions(), fence);
        return database.list(row -> row, Database.PLAN_EACH_TIME + sql, query.arguments())
                .map(rows -> page(rows, paging.limit()));
    }

    /** Returns the event with this id as JSON text. */
    public Uni<Optional<String>> find(UUID id) {
        return database.list(row -> row.getString(0), "select body from event where id = $1", id)
                .map(found -> found.stream().findFirst());
    }

    /** Returns the events that have these IDs, in any order. */
    public Uni<List<String>> findAll(Collection<UUID> ids) {
        return database.list(
                row -> row.getString(0), Database.PLAN_EACH_TIME + "select body from event where id = any($1)", (Object)
                        ids.toArray(UUID[]::new));
    }

    /** Counts the events that were received from a source in a window, both ends included. */
    public Uni<Long> count(String source, Instant since, Instant until) {
        return database.list(
                        row -> row.getLong(0),
                        Database.PLAN_EACH_TIME
                                + "select count(*) from event where source = $1 and received_at between $2 and $3",
                        source,
                        since,
                        until)
                .map(count -> count.get(0));
    }

    /** Returns all matching events, reading them one page at a time. */
    public Multi<SecurityEvent> all(Filter filter) {
        Paging first = Paging.newest(500);
        return Multi.createBy()
                .repeating()
                .uni(
                        () -> new AtomicReference<>(first),
                        next -> find(filter, requireNonNull(next.get()))
                                .invoke(page -> Optional.ofNullable(page.next())
                                        .ifPresent(
                                                before -> next.set(new Paging(first.since(), first.limit(), before)))))
                .whilst(page -> page.next() != null)
                .onItem()
                .transformToIterable(Page::events)
                .map(stored -> EventJson.read(stored.getBytes(UTF_8)));
    }

    /** Returns the events about any of these subject values, in any order. This suits thousands of values. */
    public Multi<SecurityEvent> allAbout(Collection<String> values) {
        Long[] terms = values.stream().map(SearchTerms::subject).toArray(Long[]::new);
        // Each lookup would otherwise scan the index's list of recent entries. Only the table's owner may merge it.
        return database.execute("select gin_clean_pending_list('event_by_term')")
                .onFailure()
                .recoverWithNull()
                .chain(() ->
                        database.list(row -> row.getUUID(0), Database.PLAN_EACH_TIME + IDS_BY_TERMS, (Object) terms))
                .onItem()
                .transformToMulti(ids -> Multi.createFrom().iterable(ids))
                .group()
                .intoLists()
                .of(EVENTS_PER_QUERY)
                .onItem()
                .transformToUniAndConcatenate(this::findAll)
                .onItem()
                .transformToIterable(bodies -> bodies)
                .map(stored -> EventJson.read(stored.getBytes(UTF_8)));
    }

    /**
     * Builds a page from the rows. The query returns no body for rows beyond the page's size limit, so a page of very
     * large events ends early. The cursor then continues from that point.
     */
    static Page page(List<Row> found, int limit) {
        List<Row> rows = found.stream()
                .limit(limit)
                .takeWhile(row -> row.getString(2) != null)
                .toList();
        Row last = rows.size() < found.size() ? rows.get(rows.size() - 1) : null;
        return new Page(
                rows.stream().map(row -> row.getString(2)).toList(),
                last == null ? null : new Position(last.getOffsetDateTime(0).toInstant(), last.getLong(1)));
    }
}
