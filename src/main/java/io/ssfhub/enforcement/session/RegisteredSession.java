package io.ssfhub.enforcement.session;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.core.decision.Decision.Reason;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.database.Database;
import io.vertx.mutiny.sqlclient.Row;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A session that an application has registered with the hub.
 *
 * @param key the application's own id for the session
 * @param claims the identifying claims from the registration
 * @param revision increases with each registration, so that a decision about an earlier registration is not applied to
 *     a later one
 */
public record RegisteredSession(
        UUID id,
        long number,
        String application,
        @Nullable String key,
        ObjectNode claims,
        Instant signedInAt,
        boolean hasAuthTime,
        Instant registeredAt,
        Instant expiresAt,
        long revision,
        @Nullable End end) {

    /** When and why the hub ended the session. */
    public record End(Instant at, Reason reason) {}

    public static RegisteredSession of(Row row) {
        Instant endedAt = Database.instant(row, "ended_at");
        return new RegisteredSession(
                row.getUUID("id"),
                row.getLong("number"),
                row.getString("application"),
                row.getString("key"),
                Json.parseObject(row.getString("claims")),
                row.getOffsetDateTime("signed_in_at").toInstant(),
                row.getBoolean("has_auth_time"),
                row.getOffsetDateTime("registered_at").toInstant(),
                row.getOffsetDateTime("expires_at").toInstant(),
                row.getLong("revision"),
                endedAt == null
                        ? null
                        : new End(
                                endedAt,
                                new Reason(
                                        Json.parseEnum(Decision.Code.class, row.getString("ended_for")),
                                        row.getUUID("ended_by"),
                                        row.getString("ended_by_source"))));
    }
}
