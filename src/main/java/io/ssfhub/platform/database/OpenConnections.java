package io.ssfhub.platform.database;

import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.impl.SocketConnectionBase;
import io.vertx.sqlclient.impl.SqlConnectionInternal;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;

/** Tracks the pool's connections, because the Vert.x pool offers no way to discard them. */
@Singleton
final class OpenConnections {
    private record Entry(SocketConnectionBase connection, long openedNanos) {}

    private final List<Entry> entries = new ArrayList<>();

    synchronized void add(SqlConnection connection) {
        entries.removeIf(entry -> !entry.connection().isValid());
        entries.add(new Entry(unwrap(connection), System.nanoTime()));
    }

    static SocketConnectionBase unwrap(SqlConnection connection) {
        return (SocketConnectionBase) ((SqlConnectionInternal) connection).unwrap();
    }

    /** Closes the connections that were opened before this time. Returns false if there were none. */
    boolean closeOpenedBefore(long nanos) {
        List<Entry> old;
        synchronized (this) {
            old = entries.stream()
                    .filter(entry -> entry.openedNanos() - nanos < 0)
                    .toList();
            entries.removeAll(old);
        }
        // An orderly close would queue behind a query that a silent server never answers.
        old.forEach(entry -> entry.connection().socket().close());
        return !old.isEmpty();
    }
}
