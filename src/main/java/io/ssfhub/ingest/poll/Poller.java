package io.ssfhub.ingest.poll;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.credentials.Credentials;
import io.ssfhub.platform.database.Lease;
import io.ssfhub.platform.database.Lease.Fence;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.httpclient.OutboundResponse;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Report;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.connection.SourceWarnings;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.stream.ManagedStream;
import io.ssfhub.source.stream.StreamConfiguration;
import io.ssfhub.source.stream.StreamRecord;
import io.ssfhub.source.stream.StreamStore;
import io.ssfhub.source.stream.StreamSupervisor;
import io.ssfhub.validation.token.Trait;
import io.vertx.core.Vertx;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Polls one stream, on the replica that holds the stream's lease.
 *
 * <p>A committed SET is acknowledged in the next poll, and an invalid SET is reported as an error. A SET that cannot be
 * validated or stored right now is not mentioned, so the transmitter sends it again.
 */
final class Poller {
    private static final int MAX_RESPONSE_BYTES = 8 << 20;
    private static final int MAX_EVENTS_PER_POLL = 1000;
    private static final Duration IDLE_INTERVAL = Duration.ofSeconds(30);

    private final SourceConnection connection;
    private final ManagedStream stream;
    private final StreamSupervisor supervisor;
    private final PollBatchProcessor processor;
    private final StreamStore store;
    private final SourceWarnings warnings;
    private final AcknowledgementHistory acknowledgements = new AcknowledgementHistory();
    private final HubConfig.Poll config;
    private final RecurringTask task;

    private volatile int maxEvents;
    /**
     * Long polling is used only after a successful poll. The first poll returns immediately, so the source's status
     * soon shows whether polling works.
     */
    private volatile boolean lastPollSucceeded;

    Poller(
            SourceConnection connection,
            PollBatchProcessor processor,
            StreamStore store,
            SourceWarnings warnings,
            HubConfig.Poll config,
            Vertx vertx) {
        this.connection = connection;
        this.stream = requireNonNull(connection.stream());
        this.supervisor = requireNonNull(connection.supervisor());
        this.processor = processor;
        this.store = store;
        this.warnings = warnings;
        this.config = config;
        this.maxEvents =
                connection.source().profile().has(Trait.IGNORES_SET_ERRS) ? MAX_EVENTS_PER_POLL : config.maxEvents();
        this.task = new RecurringTask(vertx, "Polling " + connection.source().name(), Backoff.REMOTE, this::step);
    }

    void start() {
        supervisor.lease().whenAcquired(task::wake);
        supervisor.whenStreamChanges(task::wake);
        task.wake();
    }

    void stop() {
        task.stop();
    }

    private Uni<Duration> step() {
        Fence fence = supervisor.lease().fence();
        if (fence == null) {
            lastPollSucceeded = false;
            return Unis.now(IDLE_INTERVAL);
        }
        long began = System.nanoTime();
        boolean wasWorking = lastPollSucceeded;
        boolean longPoll = wasWorking && connection.source().calls().longPoll();
        lastPollSucceeded = false;
        return (wasWorking ? stream.record().get() : stream.record().fresh()).chain(found -> {
            StreamConfiguration current = found.map(StreamRecord::stream)
                    .filter(known -> known.uses(DeliveryMethod.POLL))
                    .orElse(null);
            if (current == null) {
                return Unis.now(IDLE_INTERVAL);
            }
            return poll(current, longPoll)
                    .call(() -> wasWorking || found.get().pollFailure() == null
                            ? Unis.done()
                            : savePollFailure(fence, null))
                    .map(progress -> {
                        lastPollSucceeded = true;
                        return progress ? Duration.ZERO : delayBeforeNextPoll(began);
                    })
                    .onFailure(StepFailedException.class)
                    .recoverWithUni(failure -> recover(fence, failure, longPoll, System.nanoTime() - began));
        });
    }

    /**
     * Returns the delay before the next poll, which is zero if the last poll already took the minimum interval
     * ({@code floor}). Otherwise the wake-up time is rounded up to a multiple of a fifth of that interval. Idle pollers
     * then wake together, which costs far less CPU than waking an idle core for each poll.
     */
    private Duration delayBeforeNextPoll(long beganNanos) {
        long due = beganNanos + config.floor().toNanos();
        long now = System.nanoTime();
        long tickNanos = Math.max(1, config.floor().toNanos() / 5);
        return due - now <= 0 ? Duration.ZERO : Duration.ofNanos(due - now + Math.floorMod(-due, tickNanos));
    }

    private Uni<Duration> recover(Fence fence, StepFailedException failure, boolean longPoll, long tookNanos) {
        if (failure.isTooLarge() && maxEvents > 1) {
            maxEvents /= 2;
            return Unis.now(Duration.ZERO);
        }
        // A long poll that timed out, in the hub or at a proxy, does not prove that polling is broken. The next poll
        // returns immediately and will show whether it is.
        boolean timedOut = failure.status() == 0 || failure.status() == 408 || failure.status() == 504;
        if (longPoll && failure.step() == Step.POLL && timedOut) {
            return Unis.now(config.floor().minusNanos(tookNanos));
        }
        if (failure.status() == 404 || failure.status() == 403 || failure.status() == 400) {
            supervisor.wake();
        }
        return savePollFailure(fence, failure.report()).chain(() -> Unis.failed(failure));
    }

    private Uni<Void> savePollFailure(Fence fence, @Nullable Report failure) {
        return store.savePollFailure(connection.source(), fence, failure)
                .onFailure(Lease.LostException.class)
                .recoverWithNull();
    }

    /**
     * Ingests and acknowledges the SETs that remain in the stream, before the stream is deleted. Returns false if SETs
     * are still arriving at the deadline.
     */
    Uni<Boolean> drain(long deadlineNanos) {
        return stream.record()
                .fresh()
                .chain(found -> found.map(StreamRecord::stream)
                        .map(current -> drain(current, deadlineNanos))
                        .orElseGet(() -> Unis.now(true)));
    }

    private Uni<Boolean> drain(StreamConfiguration current, long deadlineNanos) {
        return poll(current, false)
                .chain(progress -> progress && deadlineNanos - System.nanoTime() > 0
                        ? drain(current, deadlineNanos)
                        : Unis.now(!progress));
    }

    /**
     * Polls once. Returns true if the response contained new SETs, in which case the next poll should follow
     * immediately.
     */
    private Uni<Boolean> poll(StreamConfiguration current, boolean longPoll) {
        PollBatchProcessor.Report pendingReport = processor.pendingReport();
        return StepFailedException.during(
                        Step.POLL,
                        Uni.createFrom()
                                .item(() -> buildRequest(current, pendingReport, longPoll))
                                .chain(connection.credentials()::send)
                                .map(Poller::extractSets))
                .chain(sets -> processor
                        .process(sets, pendingReport)
                        .call(() -> warnOfIgnoredAcknowledgements(sets, pendingReport)));
    }

    private Uni<Void> warnOfIgnoredAcknowledgements(JsonNode sets, PollBatchProcessor.Report reported) {
        reported.acknowledged().forEach(acknowledgements::add);
        return acknowledgements
                .findIgnored(sets)
                .map(jti -> warnings.add(connection.source(), SourceWarnings.Kind.IGNORED_ACKNOWLEDGEMENTS, jti))
                .orElseGet(Unis::done);
    }

    /** Builds the poll request (RFC 8936 §2.2). */
    private OutboundRequest buildRequest(
            StreamConfiguration current, PollBatchProcessor.Report pendingReport, boolean longPoll) {
        if (current.endpointUrl() == null) {
            throw new StepFailedException(
                    Step.POLL,
                    "the stream has no delivery.endpoint_url",
                    "Delete the stream, and the hub makes another.");
        }
        ObjectNode body = Json.object().put("maxEvents", maxEvents).put("returnImmediately", !longPoll);
        pendingReport.addTo(body);
        if (body.has("ack") && connection.source().profile().has(Trait.LEGACY_ACKS_FIELD)) {
            body.set("acks", body.get("ack"));
        }
        OutboundRequest request = OutboundRequest.post(Urls.parse(current.endpointUrl()), body)
                .withLimits(longPoll ? config.timeout() : null, MAX_RESPONSE_BYTES);
        return body.has("setErrs") ? request.withHeader("Content-Language", "en") : request;
    }

    /**
     * Extracts {@code sets} from a poll response (RFC 8936 §2.3). {@code moreAvailable} is ignored, because any new
     * SET triggers another poll immediately.
     */
    private static JsonNode extractSets(OutboundResponse response) {
        if (!response.isSuccess()) {
            throw StepFailedException.of(
                    Step.POLL,
                    response,
                    response.status() == 401 || response.status() == 403
                            ? Credentials.advice(response)
                            : "If the stream is gone, the hub makes another.");
        }
        JsonNode json = response.status() == 204 ? Json.object() : response.json();
        if (!json.isObject()
                || (json.hasNonNull("sets")
                        && !json.get("sets").isObject()
                        && !json.get("sets").isEmpty())) {
            throw new MalformedException("expected an object with the tokens under 'sets'");
        }
        return json.path("sets");
    }
}
