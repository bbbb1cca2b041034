package io.ssfhub.platform.async;

import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A cached value that is loaded on first use. An expired value is still returned while it is being reloaded. */
public final class RefreshingValue<T> {
    private static final Logger LOG = Logger.getLogger(RefreshingValue.class);

    private final long maxAgeNanos;
    private final LongSupplier nanoTime;
    private final Uni<T> read;
    private final Uni<T> readIfAbsent;
    private final AtomicLong lastLoadStartedAt = new AtomicLong();
    private volatile @Nullable T value;

    public RefreshingValue(Duration maxAge, Supplier<Uni<T>> read) {
        this(maxAge, read, System::nanoTime);
    }

    RefreshingValue(Duration maxAge, Supplier<Uni<T>> read, LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
        this.maxAgeNanos = maxAge.toNanos();
        this.read = Batcher.sharedFreshRead(() -> {
            lastLoadStartedAt.set(nanoTime.getAsLong());
            return read.get().invoke(fresh -> value = fresh);
        });
        // Callers that arrive during the first load wait for it, and then find the value.
        this.readIfAbsent = Batcher.sharedFreshRead(() -> {
            T loaded = value;
            return loaded == null ? fresh() : Unis.now(loaded);
        });
    }

    public Uni<T> get() {
        T current = value;
        if (current == null) {
            return readIfAbsent;
        }
        long lastLoad = lastLoadStartedAt.get();
        long now = nanoTime.getAsLong();
        if (now - lastLoad > maxAgeNanos && lastLoadStartedAt.compareAndSet(lastLoad, now)) {
            read.subscribe().with(fresh -> {}, failure -> LOG.debug("Keeping the old value", failure));
        }
        return Uni.createFrom().item(current);
    }

    /** Reloads the value. The result comes from a load that started after the returned Uni was subscribed to. */
    public Uni<T> fresh() {
        return read;
    }

    public @Nullable T cachedValue() {
        return value;
    }

    public void invalidate() {
        value = null;
    }
}
