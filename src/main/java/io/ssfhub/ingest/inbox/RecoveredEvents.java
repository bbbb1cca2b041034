package io.ssfhub.ingest.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.SqlErrors;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;

/**
 * Compares events from Kafka with the event table, and stores those that it has lost.
 *
 * <p>An event that retention has deleted is not stored. An erased event is stored without its content, and a withdrawn
 * event is stored as it is. Neither is published again, so neither has an effect or fires an action.
 */
@Singleton
public final class RecoveredEvents {
    private static final Logger LOG = Logger.getLogger(RecoveredEvents.class);

    // The outbox rows are dated back, so that the sweeper publishes them at once.
    private static final String INSERT = """
            with found as (
                insert into event (id, number, source, type, received_at, terms, body)
                select id, nextval('event_number'), source, type, received_at, terms::bigint[],
                       convert_from(body, 'UTF8')
                from unnest($1::uuid[], $2::text[], $3::text[], $4::timestamptz[], $5::text[], $6::bytea[])
                    as sent (id, source, type, received_at, terms, body)
                where received_at + make_interval(secs => $7) >= (select issued_before from retention)
                order by id on conflict (id) do nothing
                returning id, number, source, received_at, octet_length(body) as size),
            queued as (
                insert into outbox (event_id, number, size, created_at)
                select id, number, size, 'epoch' from found where id <> all($8) and not %s
                on conflict do nothing)
            select count(*)::int from found""";

    private static final String PUBLISH_AGAIN = """
            insert into outbox (event_id, number, size, created_at)
            select id, number, octet_length(body), 'epoch' from event found where id = any($1) and not %s
            order by id on conflict do nothing""";

    /**
     * The result for one batch.
     *
     * @param present the events that the table already had with the same content, and that were not erased
     */
    public record Comparison(int stored, List<StoredEvent> present) {}

    private final String insert;
    private final String publishAgain;
    private final Database database;
    private final Duration clockSkew;

    RecoveredEvents(Database database, HubConfig config, WithdrawnEvents withdrawn) {
        this.insert = INSERT.formatted(withdrawn.condition("found"));
        this.publishAgain = PUBLISH_AGAIN.formatted(withdrawn.condition("found"));
        this.database = database;
        this.clockSkew = config.clockSkew();
    }

    public Uni<Comparison> storeMissing(List<StoredEvent> events, Set<UUID> erased) {
        return database.execute(
                        Database.PLAN_EACH_TIME + "select id, body from event where id = any($1)", (Object) ids(events))
                .chain(rows -> {
                    Map<UUID, String> bodies =
                            rows.stream().collect(Collectors.toMap(row -> row.getUUID(0), row -> row.getString(1)));
                    List<StoredEvent> present = events.stream()
                            .filter(each -> !erased.contains(each.event().id())
                                    && new String(each.body(), UTF_8)
                                            .equals(bodies.get(each.event().id())))
                            .toList();
                    List<StoredEvent> missing = events.stream()
                            .filter(each -> !bodies.containsKey(each.event().id()))
                            .map(each -> erased.contains(each.event().id())
                                    ? EventErasure.withoutContent(each.event())
                                    : each)
                            .toList();
                    return insert(missing, erased).map(stored -> new Comparison(stored, present));
                });
    }

    /** Publishes stored events as if they were new, so that the consumers repeat their work. */
    public Uni<Void> publishAgain(List<StoredEvent> events) {
        return database.execute(Database.PLAN_EACH_TIME + publishAgain, (Object) ids(events))
                .replaceWithVoid();
    }

    /** Returns how many of these events are stored with their content. */
    public Uni<Integer> countNotErased(Collection<UUID> ids) {
        return database.list(
                        row -> row.getInteger(0),
                        "select count(*)::int from event where id = any($1) and strpos(body, '{\"erased\":true}') = 0",
                        (Object) ids.toArray(UUID[]::new))
                .map(one -> one.get(0));
    }

    /** One event that PostgreSQL rejects must not stop the recovery, so the batch is halved until it is isolated. */
    private Uni<Integer> insert(List<StoredEvent> events, Set<UUID> erased) {
        if (events.isEmpty()) {
            return Unis.now(0);
        }
        return database.list(
                        row -> row.getInteger(0),
                        insert,
                        ids(events),
                        events.stream().map(each -> each.event().source()).toArray(String[]::new),
                        events.stream().map(each -> each.event().type()).toArray(String[]::new),
                        events.stream()
                                .map(each -> Database.timestamp(each.event().receivedAt()))
                                .toArray(OffsetDateTime[]::new),
                        events.stream().map(StoredEvent::terms).toArray(String[]::new),
                        events.stream().map(each -> Buffer.buffer(each.body())).toArray(Buffer[]::new),
                        clockSkew.toMillis() / 1000.0,
                        events.stream()
                                .map(each -> each.event().id())
                                .filter(erased::contains)
                                .toArray(UUID[]::new))
                .map(one -> one.get(0))
                .onFailure(SqlErrors::isBadData)
                .recoverWithUni(failure -> {
                    int half = events.size() / 2;
                    if (half == 0) {
                        LOG.warnf(
                                "Cannot recover the event %s: %s",
                                events.get(0).event().id(), Text.rootCauseMessage(failure));
                        return Unis.now(0);
                    }
                    return insert(events.subList(0, half), erased)
                            .chain(first -> insert(events.subList(half, events.size()), erased)
                                    .map(second -> first + second));
                });
    }

    private static UUID[] ids(List<StoredEvent> events) {
        return events.stream().map(each -> each.event().id()).toArray(UUID[]::new);
    }
}
