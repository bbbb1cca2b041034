package io.ssfhub.source.stream;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.database.Database;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Stores the sources whose stream management is suspended. The hub then leaves the stream as it is, and still receives
 * its events. This is not a setting, so that an operator can also suspend a source of the configuration file.
 */
@Singleton
public final class StreamSuspensions {
    private final Database database;
    private final Clock clock;

    StreamSuspensions(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    public Uni<Void> suspend(String source) {
        return database.execute(
                        "insert into stream_suspension values ($1, $2) on conflict do nothing", source, clock.instant())
                .replaceWithVoid();
    }

    public Uni<Void> resume(String source) {
        return database.execute("delete from stream_suspension where source = $1", source)
                .replaceWithVoid();
    }

    Uni<Boolean> isSuspended(String source) {
        return database.execute("select from stream_suspension where source = $1", source)
                .map(rows -> rows.size() > 0);
    }

    /** Returns since when each source is suspended, by source name. */
    public Uni<Map<String, Instant>> all() {
        return database.execute("select source, since from stream_suspension")
                .map(rows -> rows.stream()
                        .collect(Collectors.toMap(
                                row -> row.getString(0),
                                row -> row.getOffsetDateTime(1).toInstant())));
    }
}
