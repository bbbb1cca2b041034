package io.ssfhub.inbox;

import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.panache.common.Sort;
import io.smallrye.mutiny.Uni;
import io.ssfhub.api.Paging;
import io.ssfhub.async.Batcher;
import io.ssfhub.config.HubConfig;
import io.ssfhub.database.Database;
import io.ssfhub.event.Json;
import io.ssfhub.event.Text;
import io.ssfhub.set.Refusal;
import io.ssfhub.source.Delivery;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Keeps the latest refusals of each source. Anyone can cause one, so both the table and the queue to it are capped. */
@Singleton
public final class RejectionLog {
    private static final Logger LOG = Logger.getLogger(RejectionLog.class);
    private static final Batcher.Limits LIMITS = new Batcher.Limits(500, 2000);

    private static final String INSERT = """
            insert into rejection (source, delivery, received_at, err, check_name, description, expected, received, jti)
            select * from unnest($1::text[], $2::text[], $3::timestamptz[], $4::text[], $5::text[], $6::text[],
                $7::text[], $8::text[], $9::text[])""";

    private static final String TRIM = """
            delete from rejection where id in (
                select old.id from unnest($1::text[]) name, lateral (
                    select id from rejection where source = name order by received_at desc, id desc offset $2) old)""";

    private record Entry(
            String source,
            Delivery delivery,
            Instant at,
            Refusal refusal,
            @Nullable String jti) {}

    private final Database database;
    private final MeterRegistry metrics;
    private final Clock clock;
    private final int perSource;
    private final Batcher<Entry, Entry> writes = new Batcher<>(LIMITS, this::write);

    RejectionLog(Database database, MeterRegistry metrics, Clock clock, HubConfig config) {
        this.database = database;
        this.metrics = metrics;
        this.clock = clock;
        this.perSource = config.rejectionsPerSource();
    }

    /** Never fails: a refusal stands whether or not it could be written down. */
    public Uni<Void> add(String source, Delivery delivery, Refusal refusal, @Nullable String jti) {
        metrics.counter("ssf.hub.rejections", "source", source, "err", Json.label(refusal.code()))
                .increment();
        return writes.submit(
                        new Entry(
                                source,
                                delivery,
                                clock.instant(),
                                refusal,
                                jti == null ? null : Text.printable(jti, 200)),
                        1)
                .replaceWithVoid()
                .onFailure()
                .invoke(failure -> LOG.debug("A refusal was not logged", failure))
                .onFailure()
                .recoverWithNull();
    }

    private Uni<List<Entry>> write(List<Entry> entries) {
        return database.execute(
                        INSERT,
                        column(entries, Entry::source),
                        column(entries, entry -> Json.label(entry.delivery())),
                        entries.stream()
                                .map(entry -> Database.timestamp(entry.at()))
                                .toArray(OffsetDateTime[]::new),
                        column(entries, entry -> Json.label(entry.refusal().code())),
                        column(entries, entry -> entry.refusal().check()),
                        column(entries, entry -> entry.refusal().description()),
                        column(entries, entry -> entry.refusal().expected()),
                        column(entries, entry -> entry.refusal().received()),
                        column(entries, Entry::jti))
                .chain(() -> database.execute(
                        TRIM, entries.stream().map(Entry::source).distinct().toArray(String[]::new), perSource))
                .replaceWith(entries);
    }

    private static String[] column(List<Entry> entries, Function<Entry, @Nullable String> value) {
        return entries.stream().map(value).toArray(String[]::new);
    }

    /** Up to one more than the page's limit. {@code equalities} is by attribute name. */
    Uni<List<Rejection>> find(Map<String, String> equalities, Paging paging) {
        Map<String, Object> parameters = new HashMap<>(equalities);
        parameters.putAll(Map.of(
                "since",
                paging.since(),
                "time",
                paging.before().time(),
                "number",
                paging.before().number()));
        String query = "receivedAt >= :since and (receivedAt, id) < (:time, :number)"
                + equalities.keySet().stream()
                        .map(name -> " and " + name + " = :" + name)
                        .collect(Collectors.joining());
        return database.withEntities(
                () -> Rejection.<Rejection>find(query, Sort.descending("receivedAt", "id"), parameters)
                        .range(0, paging.limit())
                        .list());
    }
}
