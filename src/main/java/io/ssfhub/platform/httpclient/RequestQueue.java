package io.ssfhub.platform.httpclient;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.ConcurrencyLimit;
import io.ssfhub.platform.async.Unis;
import java.net.URI;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Makes the requests of one {@link OutboundClient} wait for a {@link ConcurrencyLimit}, which clients may share. */
final class RequestQueue {
    private final ConcurrencyLimit limit;
    private final Duration maxWait;

    private int unfinished;
    private @Nullable Runnable pendingClose;

    RequestQueue(ConcurrencyLimit limit, Duration maxWait) {
        this.limit = limit;
        this.maxWait = maxWait;
    }

    /**
     * Sends the request when it is its turn. The request's own timeout starts then.
     *
     * @param delaysClose false for a long poll, which the transmitter expects to be aborted
     */
    <T> Uni<T> send(URI url, Duration timeout, boolean delaysClose, Uni<T> request) {
        int weight = delaysClose ? 1 : 0;
        Uni<T> counted = Uni.createFrom()
                .deferred(() -> begin(weight)
                        ? request.onTermination().invoke(() -> end(weight))
                        : Unis.failed(
                                new OutboundException(url, "the settings changed before it was sent", "Try again.")));
        return limit.run(counted)
                .ifNoItem()
                .after(maxWait.plus(timeout))
                .failWith(() -> new OutboundException(
                        url,
                        "it waited too long for earlier requests to finish",
                        "The transmitter answers slowly. Raise max_concurrent_requests if it can handle more."));
    }

    private synchronized boolean begin(int weight) {
        if (pendingClose != null) {
            return false;
        }
        unfinished += weight;
        return true;
    }

    private synchronized void end(int weight) {
        unfinished -= weight;
        if (weight > 0 && unfinished == 0 && pendingClose != null) {
            pendingClose.run();
        }
    }

    /**
     * Sends no more requests, and runs {@code close} once those in progress have finished. If they were aborted, the
     * first request of the next client would overlap with them at the server.
     */
    synchronized void closeWhenIdle(Runnable close) {
        pendingClose = close;
        if (unfinished == 0) {
            close.run();
        }
    }
}
