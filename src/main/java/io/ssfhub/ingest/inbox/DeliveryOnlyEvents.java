package io.ssfhub.ingest.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.platform.database.Database;
import io.vertx.mutiny.sqlclient.SqlClient;

/**
 * Stores events that the hub creates only in order to deliver them, such as the verification event of a receiver's
 * stream. They are not published on Kafka. Retention and erasure apply to them as to any other event.
 */
public final class DeliveryOnlyEvents {
    private static final String INSERT = """
        insert into event (id, number, source, type, received_at, terms, body)
        values ($1, nextval('event_number'), $2, $3, $4, $5::text::bigint[], $6)""";

    private DeliveryOnlyEvents() {}

    public static Uni<Void> store(SqlClient transaction, SecurityEvent event) {
        StoredEvent stored = StoredEvent.of(event);
        return transaction
                .preparedQuery(INSERT)
                .execute(Database.tuple(
                        event.id(),
                        event.source(),
                        event.type(),
                        event.receivedAt(),
                        stored.terms(),
                        new String(stored.body(), UTF_8)))
                .replaceWithVoid();
    }
}
