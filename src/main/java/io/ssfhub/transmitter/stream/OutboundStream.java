package io.ssfhub.transmitter.stream;

import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.database.Database;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.transmitter.receiver.Receiver;
import io.vertx.mutiny.sqlclient.Row;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stream that a receiver has created at the hub.
 *
 * @param eventsRequested null if the receiver has not named any, and so gets every type that it may
 * @param encryptedPush the {@link PushEndpoint}; null if the stream is polled
 * @param isStatusByOperator whether the operator set the status
 * @param verificationAt when the receiver last requested a verification event
 * @param dropped how many SETs the hub has dropped, for any reason
 * @param fence rises whenever a replica takes the lease for pushing
 * @param failures how many rounds of pushes have failed in a row
 */
public record OutboundStream(
        String id,
        String receiver,
        Instant createdAt,
        @Nullable String description,
        @Nullable List<String> eventsRequested,
        @Nullable String encryptedPush,
        Status status,
        @Nullable String statusReason,
        boolean isStatusByOperator,
        Instant verificationAt,
        long dropped,
        @Nullable Instant deliveredAt,
        long fence,
        int failures,
        @Nullable String failure) {

    /** The start of every stream's {@link #action()}. No action's name can contain a colon. */
    public static final String ACTION_PREFIX = "stream:";

    /** The statuses of SSF §8.1.2. */
    public enum Status {
        ENABLED,
        PAUSED,
        DISABLED;

        /** Reads the field {@code status} of a request. */
        public static Status read(Fields request) {
            return request.required(
                    "status", request.choice("status", Status.class, Json::label), "enabled, paused or disabled");
        }
    }

    /** Reads a row of {@code receiver_stream}. */
    public static OutboundStream of(Row row) {
        String[] requested = row.getArrayOfStrings("events_requested");
        return new OutboundStream(
                row.getString("id"),
                row.getString("receiver"),
                row.getOffsetDateTime("created_at").toInstant(),
                row.getString("description"),
                requested == null ? null : List.of(requested),
                row.getString("sealed"),
                Json.parseEnum(Status.class, row.getString("status")),
                row.getString("status_reason"),
                row.getBoolean("status_by_operator"),
                row.getOffsetDateTime("verification_at").toInstant(),
                row.getLong("dropped"),
                Database.instant(row, "delivered_at"),
                row.getLong("fence"),
                row.getInteger("failures"),
                row.getString("failure"));
    }

    /** Returns the name that the stream's deliveries have in place of an action's. */
    public String action() {
        return actionOf(receiver, id);
    }

    static String actionOf(String receiver, String id) {
        return ACTION_PREFIX + receiver + ":" + id;
    }

    /** Returns the name of the receiver in a stream's {@link #action()}. */
    public static String receiverIn(String action) {
        return action.substring(ACTION_PREFIX.length(), action.lastIndexOf(':'));
    }

    public DeliveryMethod method() {
        return encryptedPush == null ? DeliveryMethod.POLL : DeliveryMethod.PUSH;
    }

    public boolean hasRequested(String type) {
        return eventsRequested == null || eventsRequested.contains(type);
    }

    public List<String> eventsDelivered(Receiver settings) {
        return settings.eventsSupported().stream().filter(this::hasRequested).toList();
    }
}
