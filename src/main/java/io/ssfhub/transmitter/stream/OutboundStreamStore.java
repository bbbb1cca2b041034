package io.ssfhub.transmitter.stream;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverException;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Stores the receivers' streams. Every method that takes a stream's ID finds only the given receiver's streams. */
@Singleton
public final class OutboundStreamStore {
    private static final Duration TRANSACTION_TIMEOUT = Duration.ofSeconds(10);
    private static final String SELECT_ONE = "select * from receiver_stream where receiver = $1 and id = $2";

    /** A change shows that the receiver is working on the problem, so a failing stream is tried again at once. */
    private static final String RETRY_NOW = "retry_at = 'epoch', failures = 0";

    private final Database database;
    private final SecretBox box;
    private final Clock clock;

    OutboundStreamStore(Database database, SecretBox box, Clock clock) {
        this.database = database;
        this.box = box;
        this.clock = clock;
    }

    public Uni<List<OutboundStream>> all() {
        return database.list(OutboundStream::of, "select * from receiver_stream order by created_at, id");
    }

    public Uni<List<OutboundStream>> ofReceiver(String receiver) {
        return database.list(
                OutboundStream::of,
                "select * from receiver_stream where receiver = $1 order by created_at, id",
                receiver);
    }

    /** Returns the stream, or fails with status 404. */
    public Uni<OutboundStream> find(String receiver, String id) {
        return database.execute(SELECT_ONE, receiver, storable(id)).map(rows -> one(rows, id));
    }

    public Uni<Boolean> hasAction(String action) {
        return database.execute("select 1 from receiver_stream where action = $1", action)
                .map(rows -> rows.size() > 0);
    }

    public Uni<OutboundStream> create(Receiver receiver, StreamSpec spec) {
        String id = UUID.randomUUID().toString();
        int limit = receiver.limits().streams();
        return withReceiverLocked(
                        receiver.name(),
                        transaction -> query(
                                transaction,
                                """
                    insert into receiver_stream
                        (id, receiver, action, created_at, description, events_requested, sealed)
                    select $1::text, $2::text, $3::text, $4::timestamptz, $5::text, $6::text[], $7::text
                    where (select count(*) from receiver_stream where receiver = $2) < $8::int returning *""",
                                id,
                                receiver.name(),
                                OutboundStream.actionOf(receiver.name(), id),
                                clock.instant(),
                                spec.description(),
                                requestedIn(spec),
                                encrypt(id, spec.push()),
                                limit))
                .map(rows -> {
                    if (rows.size() == 0) {
                        throw new ProblemException(
                                409,
                                "this receiver has reached its limit of " + limit
                                        + " streams (max_streams); update or delete one");
                    }
                    return one(rows, id);
                });
    }

    /** Runs a transaction that changes a stream. Fails with status 404 if the receiver has no such stream. */
    public <T> Uni<T> change(String receiver, String id, BiFunction<SqlClient, OutboundStream, Uni<T>> work) {
        return withReceiverLocked(
                receiver,
                transaction -> query(transaction, SELECT_ONE, receiver, storable(id))
                        .chain(rows -> work.apply(transaction, one(rows, id))));
    }

    public Uni<OutboundStream> setSpec(SqlClient transaction, OutboundStream stream, StreamSpec spec) {
        return update(
                transaction,
                stream,
                "description = $2, events_requested = $3, sealed = $4, failure = null",
                spec.description(),
                requestedIn(spec),
                encrypt(stream.id(), spec.push()));
    }

    public Uni<OutboundStream> setStatus(
            SqlClient transaction,
            OutboundStream stream,
            OutboundStream.Status status,
            @Nullable String reason,
            boolean byOperator) {
        return update(
                transaction,
                stream,
                "status = $2, status_reason = $3, status_by_operator = $4,"
                        + " resumed_at = case when status = 'paused' then $5 else resumed_at end",
                Json.label(status),
                reason,
                byOperator,
                clock.instant());
    }

    public Uni<OutboundStream> recordVerification(SqlClient transaction, OutboundStream stream) {
        return update(transaction, stream, "verification_at = $2", clock.instant());
    }

    /** Ends the wait before the next push. */
    public Uni<Void> retryNow(OutboundStream stream) {
        return database.execute("update receiver_stream set " + RETRY_NOW + " where id = $1", stream.id())
                .replaceWithVoid();
    }

    /** Deletes a stream and its subjects. Fails with status 404 if the receiver has no such stream. */
    public Uni<OutboundStream> delete(String receiver, String id) {
        return change(
                receiver,
                id,
                (transaction, stream) -> query(transaction, "delete from receiver_stream where id = $1", id)
                        .replaceWith(stream));
    }

    /**
     * Returns null for a polled stream. Throws {@link UnavailableException} if no secret key can decrypt the endpoint.
     */
    public @Nullable PushEndpoint pushEndpointOf(OutboundStream stream) {
        if (stream.encryptedPush() == null) {
            return null;
        }
        try {
            JsonNode json = Json.parseObject(
                    box.decrypt(EncryptedColumn.RECEIVER_STREAM.locationOf(stream.id()), stream.encryptedPush()));
            String authorization = Json.text(json, "authorization");
            return new PushEndpoint(
                    URI.create(json.path("url").asText()), authorization == null ? null : new Secret(authorization));
        } catch (MalformedException e) {
            throw new UnavailableException("the hub cannot decrypt the push endpoint of the stream " + stream.id(), e);
        }
    }

    private @Nullable String encrypt(String id, @Nullable PushEndpoint push) {
        return push == null
                ? null
                : box.encrypt(
                        EncryptedColumn.RECEIVER_STREAM.locationOf(id),
                        Json.write(Json.object()
                                .put("url", push.url().toString())
                                .put(
                                        "authorization",
                                        push.authorization() == null
                                                ? null
                                                : push.authorization().value())));
    }

    /** The lock makes replicas change a receiver's streams one at a time, so that its limits hold. */
    private <T> Uni<T> withReceiverLocked(String receiver, Function<SqlClient, Uni<T>> work) {
        return database.transaction(
                        TRANSACTION_TIMEOUT,
                        transaction -> query(
                                        transaction,
                                        "select 1 from receiver where name = $1 for no key update",
                                        receiver)
                                .chain(() -> work.apply(transaction)))
                .onFailure(failure -> !(failure instanceof ProblemException
                        || failure instanceof InvalidFieldException
                        || failure instanceof ReceiverException
                        || failure instanceof UnavailableException))
                .transform(failure -> new UnavailableException("the database is not available", failure));
    }

    private static Uni<OutboundStream> update(
            SqlClient transaction, OutboundStream stream, String assignments, @Nullable Object... values) {
        @Nullable Object[] arguments = new Object[values.length + 1];
        arguments[0] = stream.id();
        System.arraycopy(values, 0, arguments, 1, values.length);
        return query(
                        transaction,
                        "update receiver_stream set " + assignments + ", " + RETRY_NOW + " where id = $1 returning *",
                        arguments)
                .map(rows -> one(rows, stream.id()));
    }

    private static String @Nullable [] requestedIn(StreamSpec spec) {
        return spec.eventsRequested() == null ? null : spec.eventsRequested().toArray(String[]::new);
    }

    /** PostgreSQL would reject a NUL character with an error, although such an ID is merely unknown. */
    private static String storable(String id) {
        return Text.isPrintable(id) ? id : "";
    }

    private static OutboundStream one(RowSet<Row> rows, String id) {
        return rows.stream()
                .map(OutboundStream::of)
                .findFirst()
                .orElseThrow(() -> Requests.notFound("stream of this receiver", id));
    }

    private static Uni<RowSet<Row>> query(SqlClient client, String sql, @Nullable Object... arguments) {
        return client.preparedQuery(sql).execute(Database.tuple(arguments));
    }
}
