package io.ssfhub.ingest.inbox;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.panache.common.Sort;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.TokenBucket;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.validation.token.ErrorCode;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.ValidationCheck;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Stores the latest rejections of each source.
 *
 * <p>Anyone can cause a rejection, so the table size, the write queue and the write rate are limited. Rejections of
 * messages that are known to come from the source have a separate quota, so unauthenticated traffic cannot push them
 * out.
 */
@Singleton
public final class RejectionLog {
    private static final Logger LOG = Logger.getLogger(RejectionLog.class);
    private static final Batcher.Limits LIMITS = new Batcher.Limits(1 << 20, 8 << 20);
    private static final int ROW_BYTES = 2048;

    private static final int UNAUTHENTICATED_BURST = 500;
    private static final Duration UNAUTHENTICATED_INTERVAL = Duration.ofMillis(20);

    private static final String INSERT = """
        insert into rejection (source, delivery, received_at, err, check_name, description, expected, received, jti,
            sealed, vouched)
        select * from unnest($1::text[], $2::text[], $3::timestamptz[], $4::text[], $5::text[], $6::text[],
            $7::text[], $8::text[], $9::text[], $10::text[], $11::boolean[])""";

    // Keeps the newest rows of each source and quota. Anyone who has captured a signed SET can send it again, so
    // repeats of an authenticated rejection are deleted before the quota is applied.
    private static final String TRIM = """
        with marked as (
            select id, source, vouched, vouched and 1 < row_number() over (
                partition by source, vouched, jti, check_name, sealed is null order by id desc) as repeated
            from rejection where source = any($1)),
        ranked as (
            select id, repeated, row_number() over (partition by source, vouched, repeated order by id desc) as place
            from marked)
        delete from rejection where id in (select id from ranked where repeated or place > $2)""";

    /**
     * What is known about a rejected SET.
     *
     * @param token the SET, if it should be stored because it may pass after the source's settings are fixed
     * @param authenticated whether the source itself sent or signed the SET
     */
    public record Evidence(@Nullable Secret token, boolean authenticated) {}

    /** A rejected SET that the log has stored, and the check that it failed. */
    public record StoredToken(
            long id, Instant receivedAt, @Nullable ValidationCheck check, Secret token) {}

    private record Entry(
            String source,
            DeliveryMethod delivery,
            Instant at,
            InvalidSetException rejection,
            @Nullable String jti,
            @Nullable String encryptedToken,
            boolean authenticated) {}

    private final Database database;
    private final SecretBox secretBox;
    private final EventCounters counters;
    private final MeterRegistry metrics;
    private final Clock clock;
    private final int maxPerSource;
    private final Batcher<Entry, Entry> writes = new Batcher<>(LIMITS, this::write);
    private final Map<String, TokenBucket> unauthenticatedRateLimiters = new ConcurrentHashMap<>();

    RejectionLog(
            Database database,
            SecretBox secretBox,
            EventCounters counters,
            SourceRegistry sources,
            MeterRegistry metrics,
            Clock clock,
            HubConfig config) {
        this.database = database;
        this.secretBox = secretBox;
        this.counters = counters;
        this.metrics = metrics;
        this.clock = clock;
        this.maxPerSource = config.rejectionsPerSource();
        // An alert on a counter's increase would miss the first burst if the counter did not start at zero.
        sources.watch(all -> all.keySet().forEach(source -> {
            for (ErrorCode code : ErrorCode.values()) {
                counter(source, code);
            }
        }));
    }

    private Counter counter(String source, ErrorCode code) {
        return metrics.counter("ssf.hub.rejections", "source", source, "err", Json.label(code));
    }

    /** Logs a rejection. This never fails, because the message is rejected whether or not the entry can be written. */
    public Uni<Void> add(
            String source,
            DeliveryMethod delivery,
            InvalidSetException rejection,
            @Nullable String jti,
            @Nullable Evidence evidence) {
        counter(source, rejection.code()).increment();
        counters.countRejected();
        boolean authenticated = evidence != null && evidence.authenticated();
        if (database.isUnresponsive()
                || (!authenticated
                        && !unauthenticatedRateLimiters
                                .computeIfAbsent(
                                        source,
                                        name -> new TokenBucket(clock, UNAUTHENTICATED_BURST, UNAUTHENTICATED_INTERVAL))
                                .tryAcquire())) {
            return Unis.done();
        }
        String encryptedToken = evidence == null || evidence.token() == null
                ? null
                : secretBox.encrypt(
                        EncryptedColumn.REFUSED_TOKEN.locationOf(source),
                        evidence.token().value());
        return writes.submit(
                        new Entry(
                                source,
                                delivery,
                                clock.instant(),
                                rejection,
                                jti == null ? null : Text.printable(jti, 200),
                                encryptedToken,
                                authenticated),
                        ROW_BYTES + (encryptedToken == null ? 0L : encryptedToken.length()))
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
                        column(entries, entry -> Json.label(entry.rejection().code())),
                        column(entries, entry -> entry.rejection().checkName()),
                        column(entries, entry -> entry.rejection().description()),
                        column(entries, entry -> entry.rejection().expected()),
                        column(entries, entry -> entry.rejection().received()),
                        column(entries, Entry::jti),
                        column(entries, Entry::encryptedToken),
                        entries.stream().map(Entry::authenticated).toArray(Boolean[]::new))
                .chain(() -> database.execute(
                        TRIM, entries.stream().map(Entry::source).distinct().toArray(String[]::new), maxPerSource))
                .replaceWith(entries);
    }

    private static String[] column(List<Entry> entries, Function<Entry, @Nullable String> value) {
        return entries.stream().map(value).toArray(String[]::new);
    }

    /**
     * Returns the next page of stored SETs for this source and delivery method, oldest first. Their ids are greater
     * than {@code after} and at most {@code upTo}.
     */
    public Uni<List<StoredToken>> storedTokens(String source, DeliveryMethod delivery, long after, long upTo) {
        return database.list(
                row -> new StoredToken(
                        row.getLong(0),
                        row.getOffsetDateTime(1).toInstant(),
                        ValidationCheck.fromLabel(row.getString(3)),
                        new Secret(
                                secretBox.decrypt(EncryptedColumn.REFUSED_TOKEN.locationOf(source), row.getString(2)))),
                """
            select id, received_at, sealed, check_name from rejection
            where source = $1 and delivery = $2 and id > $3 and id <= $4 and sealed is not null order by id limit 50
            """,
                source,
                Json.label(delivery),
                after,
                upTo);
    }

    /** Updates an entry whose SET was validated again and rejected again, possibly for a different reason. */
    public Uni<Void> updateReason(long id, InvalidSetException rejection) {
        return database.execute(
                        "update rejection set (err, check_name, description, expected, received) = ($2, $3, $4,"
                                + " $5, $6) where id = $1",
                        id,
                        Json.label(rejection.code()),
                        rejection.checkName(),
                        rejection.description(),
                        rejection.expected(),
                        rejection.received())
                .replaceWithVoid();
    }

    public Uni<Void> remove(List<Long> ids) {
        return database.execute("delete from rejection where id = any($1)", (Object) ids.toArray(Long[]::new))
                .replaceWithVoid();
    }

    public Uni<Optional<RejectionReport>> find(long id) {
        return database.readEntities(() -> Rejection.<Rejection>findById(id))
                .map(found -> Optional.ofNullable(found).map(Rejection::report));
    }

    /** Returns the rejections that have these values, newest first. A null value matches every rejection. */
    public Uni<Items<RejectionReport>> find(
            @Nullable String source, @Nullable String err, @Nullable String jti, Paging paging) {
        Map<String, String> equalities = new HashMap<>();
        Optional.ofNullable(source).ifPresent(value -> equalities.put("source", value));
        Optional.ofNullable(err).ifPresent(value -> equalities.put("err", value));
        Optional.ofNullable(jti).ifPresent(value -> equalities.put("jti", value));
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
                                .list())
                .map(found ->
                        paging.page(found, Rejection::report, last -> new Paging.Position(last.receivedAt, last.id)));
    }
}
