package io.ssfhub.platform.database;

import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.vertx.core.runtime.context.VertxContextSafetyToggle;
import io.smallrye.common.vertx.VertxContext;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.StartupOrder;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.mutiny.sqlclient.Cursor;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.SqlClient;
import io.vertx.mutiny.sqlclient.SqlConnection;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Runs database queries with a timeout. Except in {@link #transaction}, every database failure is reported as an
 * {@link UnavailableException}.
 *
 * <p>Every use of the pool goes through this class. When a server rejects a write because it has become read-only, all
 * connections are closed, and {@link PrimaryConnector} opens the new ones to the primary.
 */
@Singleton
public final class Database {
    /** A prefix that excludes a statement from the statement cache. Use it if the best plan depends on the values. */
    public static final String PLAN_EACH_TIME = "/* not cached */ ";

    private static final Logger LOG = Logger.getLogger(Database.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    /** These end a Hibernate transaction at the server before its caller gives up, so that it is rolled back. */
    private static final String LIMIT_ENTITY_TRANSACTION = """
            select set_config('statement_timeout', '8s', true)
                || set_config('idle_in_transaction_session_timeout', '8s', true)""";

    /** Several recurring tasks query the database every second, so this long without a success indicates an outage. */
    private static final Duration UNRESPONSIVE_AFTER = Duration.ofMillis(2500);

    private final Pool pool;
    private final Vertx vertx;
    private final OpenConnections connections;
    private volatile long lastSuccessNanos = System.nanoTime();

    Database(Pool pool, Vertx vertx, OpenConnections connections) {
        this.pool = pool;
        this.vertx = vertx;
        this.connections = connections;
    }

    /** Trying several silent hosts takes longer than one query may wait, and the start would fail with that query. */
    void awaitPrimary(@Observes @Priority(StartupOrder.KEYS - 1) StartupEvent event) {
        execute("select 1").onFailure().retry().atMost(5).await().indefinitely();
    }

    /** Runs one statement in its own transaction. {@link Instant} arguments are converted to timestamps. */
    public Uni<RowSet<Row>> execute(String sql, @Nullable Object... arguments) {
        Tuple values = tuple(arguments);
        // The pool's own preparedQuery logs a stack trace when a connection fails after the wait for it has timed out.
        return withTimeout(pool.withConnection(
                        connection -> quiet(connection).preparedQuery(sql).execute(values))
                .invoke(() -> lastSuccessNanos = System.nanoTime()));
    }

    /** Returns true if no query has succeeded for 2.5 seconds. Callers use this to fail fast during an outage. */
    public boolean isUnresponsive() {
        return System.nanoTime() - lastSuccessNanos > UNRESPONSIVE_AFTER.toNanos();
    }

    public static UnavailableException unavailable() {
        return new UnavailableException("the database is not available");
    }

    public <T> Uni<List<T>> list(Function<Row, T> mapper, String sql, @Nullable Object... arguments) {
        return execute(sql, arguments).map(rows -> rows.stream().map(mapper).toList());
    }

    /**
     * Runs a transaction that holds row locks while it waits for another system, and rolls it back after the time
     * limit. PostgreSQL also enforces the limit, so that a replica that has disappeared cannot hold the locks for
     * hours.
     */
    public <T> Uni<T> transaction(Duration limit, Function<SqlClient, Uni<T>> work) {
        String limits = "set local idle_in_transaction_session_timeout = " + limit.toMillis()
                + "; set local statement_timeout = " + limit.toMillis();
        // The outer timeout does not cancel the work, because Vert.x futures cannot be cancelled.
        return leavingReadOnlyServer(pool.withTransaction(client -> quiet(client)
                        .query(limits)
                        .execute()
                        .chain(() -> work.apply(client))
                        .ifNoItem()
                        .after(limit)
                        .fail()))
                .ifNoItem()
                .after(limit)
                .fail();
    }

    /**
     * Runs work on Hibernate entities in one transaction.
     *
     * <p>Delete by a query, such as {@code delete("name", name)}, never by removing an entity. Hibernate Reactive 3.2
     * keeps the pending result of a removal in a field that all sessions share ({@code ReactiveDeleteCoordinator}). Of
     * two concurrent removals, one therefore continues on the other's thread, and the other never completes.
     */
    public <T> Uni<T> withEntities(Supplier<Uni<T>> work) {
        return onOwnContext(() -> Panache.withTransaction(() -> Panache.getSession()
                .chain(session -> session.createNativeQuery(LIMIT_ENTITY_TRANSACTION, String.class)
                        .getSingleResult())
                .chain(() -> work.get())));
    }

    /** Runs one query for Hibernate entities, without the round trips of a transaction. */
    public <T> Uni<T> readEntities(Supplier<Uni<T>> query) {
        return onOwnContext(() -> Panache.withSession(query));
    }

    /**
     * A Hibernate Reactive session is bound to a Vert.x context, so each call gets a new context, independent of the
     * calling request or task.
     */
    private <T> Uni<T> onOwnContext(Supplier<Uni<T>> work) {
        Uni<T> result = Uni.createFrom().emitter(caller -> {
            Context context = VertxContext.createNewDuplicatedContext(vertx.getOrCreateContext());
            VertxContextSafetyToggle.setContextSafe(context, true);
            context.runOnContext(ignored ->
                    Uni.createFrom().<T>deferred(work::get).subscribe().with(caller::complete, caller::fail));
        });
        return withTimeout(Uni.createFrom().deferred(() -> Unis.onCallerContext(result)));
    }

    /** Runs one query and passes its rows on in pages, one page at a time. All pages come from one snapshot. */
    public Uni<Void> stream(String sql, Tuple arguments, int pageSize, Function<RowSet<Row>, Uni<Void>> handler) {
        return pool.withTransaction(client -> quiet(client)
                        .query("set local idle_in_transaction_session_timeout = '1min'")
                        .execute()
                        .chain(() -> client.prepare(sql))
                        .chain(statement -> {
                            Cursor cursor = statement.cursor(arguments);
                            return Multi.createBy()
                                    .repeating()
                                    .uni(() -> cursor.read(pageSize)
                                            .call(handler::apply)
                                            .map(page -> cursor.hasMore()))
                                    .whilst(hasMore -> hasMore)
                                    .onItem()
                                    .ignoreAsUni()
                                    .eventually(statement::close);
                        }))
                .onFailure()
                .transform(Database::unavailable);
    }

    private <T> Uni<T> withTimeout(Uni<T> call) {
        return leavingReadOnlyServer(call)
                .ifNoItem()
                .after(TIMEOUT)
                .failWith(() -> new TimeoutException("the database gave no answer in " + TIMEOUT.toSeconds() + " s"))
                .onFailure()
                .invoke(this::leaveSilentServer)
                .onFailure()
                .transform(Database::unavailable);
    }

    /** Connections to a silent server can fill the pool, which would then open none to the new primary. */
    private void leaveSilentServer() {
        long limitNanos = System.nanoTime() - TIMEOUT.toNanos();
        if (lastSuccessNanos - limitNanos < 0) {
            connections.closeOpenedBefore(limitNanos);
        }
    }

    private static UnavailableException unavailable(Throwable failure) {
        // The pool's own message is only this word.
        return new UnavailableException(
                "the database is not available",
                "Timeout".equals(failure.getMessage())
                        ? new TimeoutException("no connection to the database was available within "
                                + ConnectionPoolSettings.ACQUIRE_TIMEOUT_SECONDS + " s")
                        : failure);
    }

    /** Connections that were opened during the call are kept, because they may already lead to the new primary. */
    private <T> Uni<T> leavingReadOnlyServer(Uni<T> call) {
        return Uni.createFrom().deferred(() -> {
            long startedNanos = System.nanoTime();
            return call.onFailure(SqlErrors::isReadOnly).invoke(() -> {
                if (connections.closeOpenedBefore(startedNanos)) {
                    LOG.warn("The database server has become read-only; looking for the primary");
                }
            });
        });
    }

    /** Without a handler, Vert.x prints a stack trace when the connection breaks. The query reports that failure. */
    private static SqlConnection quiet(SqlConnection connection) {
        return connection.exceptionHandler(failure -> LOG.debug("A connection failed", failure));
    }

    public static Tuple tuple(@Nullable Object... arguments) {
        Tuple tuple = Tuple.tuple();
        for (Object argument : arguments) {
            tuple.addValue(argument instanceof Instant time ? timestamp(time) : argument);
        }
        return tuple;
    }

    public static OffsetDateTime timestamp(Instant time) {
        return time.atOffset(ZoneOffset.UTC);
    }

    public static @Nullable Instant instant(Row row, String column) {
        OffsetDateTime time = row.getOffsetDateTime(column);
        return time == null ? null : time.toInstant();
    }
}
