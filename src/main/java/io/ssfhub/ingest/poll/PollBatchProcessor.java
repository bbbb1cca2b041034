package io.ssfhub.ingest.poll;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.ssfhub.ingest.receive.IngestResult;
import io.ssfhub.ingest.receive.IngestService;
import io.ssfhub.ingest.receive.SetIngest;
import io.ssfhub.platform.async.Unis;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Ingests the SETs polled from one stream. Keeps the result for each SET until a later poll has reported that result to
 * the transmitter.
 */
final class PollBatchProcessor {
    private static final int CONCURRENCY = 1000;
    /**
     * How long a rejection is reused without validating the SET again. A transmitter that ignores {@code setErrs} sends
     * a rejected SET again with every poll.
     */
    private static final Duration REVALIDATE_AFTER = Duration.ofMinutes(1);

    private record TokenResult(IngestResult result, int tokenHash, long atNanos) {
        boolean isRecentRejectionOf(JsonNode token) {
            return result instanceof IngestResult.Rejected
                    && tokenHash == token.hashCode()
                    && System.nanoTime() - atNanos < REVALIDATE_AFTER.toNanos();
        }
    }

    /** The acknowledgements and errors that one poll request reports to the transmitter. */
    static final class Report {
        private final Map<String, TokenResult> results;

        private Report(Map<String, TokenResult> results) {
            this.results = results;
        }

        Stream<String> acknowledged() {
            return results.keySet().stream()
                    .filter(jti -> requireNonNull(results.get(jti)).result() instanceof IngestResult.Accepted);
        }

        /** Adds the {@code ack} and {@code setErrs} fields to a poll request (RFC 8936 §2.2). */
        void addTo(ObjectNode request) {
            results.forEach((jti, tokenResult) -> {
                if (tokenResult.result() instanceof IngestResult.Rejected rejected) {
                    request.withObjectProperty("setErrs").set(jti, rejected.json());
                } else {
                    request.withArrayProperty("ack").add(jti);
                }
            });
        }
    }

    private final Executor verifierPool;
    private final String source;
    private final IngestService ingestService;
    private final SetIngest setIngest;
    private final Map<String, TokenResult> unreported = new ConcurrentHashMap<>();

    PollBatchProcessor(Executor verifierPool, String source, IngestService ingestService, SetIngest setIngest) {
        this.verifierPool = verifierPool;
        this.source = source;
        this.ingestService = ingestService;
        this.setIngest = setIngest;
    }

    Report pendingReport() {
        return new Report(Map.copyOf(unreported));
    }

    /**
     * Processes the SETs of a poll response. Returns true if the response contained a new SET. A SET that the request
     * has just reported does not count as new. A transmitter that keeps resending such SETs is therefore polled at the
     * minimum interval, not in a busy loop.
     *
     * @param reported the report that was sent with the poll request
     */
    Uni<Boolean> process(JsonNode sets, Report reported) {
        reported.results.forEach(unreported::remove);
        AtomicReference<@Nullable Throwable> temporaryFailure = new AtomicReference<>();
        return Multi.createFrom()
                .items(sets::propertyStream)
                .onItem()
                .transformToUni(entry -> process(entry.getKey(), entry.getValue(), reported.results.get(entry.getKey()))
                        .onFailure()
                        .invoke(temporaryFailure::set)
                        .onFailure()
                        .recoverWithItem(false))
                .merge(CONCURRENCY)
                .collect()
                .with(Collectors.reducing(false, Boolean::logicalOr))
                .chain(progress -> progress || temporaryFailure.get() == null
                        ? Unis.now(progress)
                        : Unis.failed(temporaryFailure.get()));
    }

    private Uni<Boolean> process(String jti, JsonNode token, @Nullable TokenResult earlier) {
        if (earlier != null && earlier.isRecentRejectionOf(token)) {
            unreported.put(jti, earlier);
            return Unis.now(false);
        }
        // Verify on the thread pool. Checking all signatures of a response on the event loop would block the loop for
        // too long and leave the other cores idle.
        return Uni.createFrom()
                .<IngestResult>deferred(() -> ingestService.receive(source, new PolledToken(setIngest, jti, token)))
                .runSubscriptionOn(verifierPool)
                .map(result -> {
                    if (result instanceof IngestResult.NoSuchSource) {
                        return false;
                    }
                    unreported.put(jti, new TokenResult(result, token.hashCode(), System.nanoTime()));
                    return earlier == null;
                });
    }
}
