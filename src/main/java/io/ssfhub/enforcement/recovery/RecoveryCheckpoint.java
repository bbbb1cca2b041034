package io.ssfhub.enforcement.recovery;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.database.Database;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Stores the Kafka offsets up to which the database is complete. The offsets are written after the work that they
 * cover, so a standby or a backup that has the offsets has that work too.
 */
@Singleton
final class RecoveryCheckpoint {
    /**
     * The stored checkpoint.
     *
     * @param server identifies the current server process and database
     * @param isVerified whether the database has been compared with Kafka since that identity last changed
     * @param needsRecheck whether that comparison was so recent that lost events may still be on their way to Kafka
     * @param offsets null before the first checkpoint
     */
    record State(
            String server,
            boolean isVerified,
            boolean needsRecheck,
            @Nullable TopicOffsets offsets,
            Instant writtenAt,
            Duration age) {}

    private final Database database;

    RecoveryCheckpoint(Database database) {
        this.database = database;
    }

    Uni<State> read() {
        return database.list(
                        row -> new State(
                                row.getString(0),
                                row.getString(0).equals(row.getString(1)),
                                row.getBoolean(2),
                                row.getString(3) == null ? null : TopicOffsets.parse(row.getString(3)),
                                row.getOffsetDateTime(4).toInstant(),
                                Duration.between(row.getOffsetDateTime(4), row.getOffsetDateTime(5))),
                        "select current_server(), server, recheck_until > now(), offsets, written_at, now()"
                                + " from recovery_checkpoint")
                .map(one -> one.get(0));
    }

    /** Does nothing if the server has changed again since the state was read. */
    Uni<?> markVerified(State state) {
        return database.execute("""
                update recovery_checkpoint set server = $1, recheck_until = now() + interval '1 minute'
                where current_server() = $1""", state.server());
    }

    /** Does nothing if the server has changed since the state was read. */
    Uni<?> advance(State state, TopicOffsets offsets) {
        return database.execute("""
                update recovery_checkpoint set offsets = $2, written_at = now()
                where server = $1 and current_server() = $1 and offsets is distinct from $2
                """, state.server(), offsets.format());
    }

    Uni<Boolean> hasEvents() {
        return database.list(row -> row.getBoolean(0), "select exists (select from event)")
                .map(one -> one.get(0));
    }
}
