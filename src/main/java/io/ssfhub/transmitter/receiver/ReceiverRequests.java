package io.ssfhub.transmitter.receiver;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Batcher;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Runs the database work of each receiver's requests one request at a time. However many requests a receiver sends, it
 * then uses one of the connections that incoming events and other receivers also need.
 */
@Singleton
public final class ReceiverRequests {
    private static final Batcher.Limits ONE_AT_A_TIME = new Batcher.Limits(1, 256);

    private final Map<String, Batcher<Uni<?>, Boolean>> queues = new ConcurrentHashMap<>();

    ReceiverRequests(ReceiverRegistry receivers) {
        receivers.watch(all -> queues.keySet().retainAll(all.keySet()));
    }

    /** Once started, the work completes even if the receiver disconnects. */
    public <T> Uni<T> inTurn(Receiver receiver, Supplier<Uni<T>> work) {
        Uni<T> result = Uni.createFrom().<T>deferred(work::get).memoize().indefinitely();
        return queues.computeIfAbsent(
                        receiver.name(),
                        name -> new Batcher<>(ONE_AT_A_TIME, one -> one.get(0).replaceWith(List.of(true))))
                .submit(result, 1)
                .onFailure(Batcher.FullException.class)
                .transform(full -> ReceiverException.tooManyRequests(
                        "this receiver has too many requests in progress", Duration.ofSeconds(1)))
                .chain(() -> result);
    }
}
