package io.ssfhub.ingest.inbox;

import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * Keeps a copy of the events that this replica has committed but has not published itself. After a failover to a
 * standby that lagged, it may be the only copy. Beyond a limit, further events are not kept.
 */
@Singleton
public final class UnpublishedEvents {
    private static final long MAX_BYTES = 16 << 20;

    private record Kept(long bytes, long committedNanos) {}

    private final IdentityHashMap<List<StoredEvent>, Kept> commits = new IdentityHashMap<>();
    private long bytes;

    synchronized void add(List<StoredEvent> commit, long size) {
        if (bytes < MAX_BYTES) {
            commits.put(commit, new Kept(size, System.nanoTime()));
            bytes += size;
        }
    }

    /** Removes the very list that was added. */
    synchronized void remove(List<StoredEvent> commit) {
        Kept kept = commits.remove(commit);
        bytes -= kept == null ? 0 : kept.bytes();
    }

    public synchronized List<StoredEvent> all() {
        return commits.keySet().stream().flatMap(List::stream).toList();
    }

    /** Removes the events that were committed longer ago than this. */
    public synchronized void removeOlderThan(Duration age) {
        long limitNanos = System.nanoTime() - age.toNanos();
        commits.entrySet().stream()
                .filter(commit -> commit.getValue().committedNanos() - limitNanos < 0)
                .map(Map.Entry::getKey)
                .toList()
                .forEach(this::remove);
    }
}
