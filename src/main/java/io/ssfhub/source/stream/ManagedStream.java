package io.ssfhub.source.stream;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.RefreshingValue;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.credentials.Credentials;
import io.ssfhub.platform.database.Lease.Fence;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.source.discovery.Discovery;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.stream.StreamRecord.Applied;
import io.ssfhub.validation.token.Trait;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The operations that {@link StreamSupervisor} or an operator can perform on one source's stream. They can be called on
 * any replica.
 */
public final class ManagedStream {
    private static final Duration RECORD_MAX_AGE = Duration.ofSeconds(5);

    /** Thrown when an operation needs a stream and the source does not have one yet. */
    public static final class NoStreamException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        NoStreamException() {
            super("the source has no stream yet; its status says why", null, false, false);
        }
    }

    private final Source source;
    private final Discovery discovery;
    private final StreamApi api;
    private final StreamDependencies dependencies;
    private final RefreshingValue<Optional<StreamRecord>> record;

    ManagedStream(Source source, Discovery discovery, Credentials credentials, StreamDependencies dependencies) {
        this.source = source;
        this.discovery = discovery;
        this.api = StreamApi.of(source, discovery, credentials);
        this.dependencies = dependencies;
        this.record =
                new RefreshingValue<>(RECORD_MAX_AGE, () -> dependencies.store().read(source));
    }

    public RefreshingValue<Optional<StreamRecord>> record() {
        return record;
    }

    public String leaseName() {
        return "stream/" + source.name();
    }

    public Uni<List<StreamConfiguration>> list() {
        return api.list();
    }

    public Uni<StreamConfiguration> read() {
        return requireRecord()
                .chain(streamRecord -> api.read(stream(streamRecord).id()))
                .map(stream -> stream.requireMatches(source));
    }

    /**
     * Changes the requested events or the description, with PUT if {@code replace} is set and with PATCH otherwise. The
     * supervisor keeps the change until the source's settings change or the stream is recreated.
     */
    public Uni<StreamConfiguration> change(boolean replace, List<String> events, @Nullable String description) {
        requireNotPreconfigured();
        return dependencies
                .leases()
                .takeOverAndRun(
                        leaseName(),
                        fence -> requireRecord()
                                .chain(streamRecord -> request(streamRecord).chain(request -> {
                                    Applied before = requireNonNull(streamRecord.applied());
                                    ObjectNode fields = replace ? request.replaceBody(before.stream()) : Json.object();
                                    if (!events.isEmpty()) {
                                        fields.set("events_requested", Json.array(events));
                                    }
                                    if (description != null) {
                                        fields.put("description", description);
                                    }
                                    List<String> requested = !events.isEmpty()
                                            ? events
                                            : replace ? request.events() : before.eventsRequested();
                                    return (replace
                                                    ? api.replace(
                                                            before.stream().id(), fields)
                                                    : api.update(before.stream().id(), fields))
                                            .map(changed -> changed.requireMatches(source))
                                            .call(changed -> dependencies
                                                    .store()
                                                    .save(
                                                            source,
                                                            fence,
                                                            new Applied(changed, before.requestDigest(), requested)))
                                            .onFailure(failure -> StepFailedException.hasStatus(failure, 202))
                                            .call(() -> dependencies
                                                    .store()
                                                    .save(
                                                            source,
                                                            fence,
                                                            new Applied(
                                                                    before.stream(),
                                                                    before.requestDigest(),
                                                                    requested)));
                                })));
    }

    public void requireNotPreconfigured() {
        if (source.hasPreconfiguredStream()) {
            throw StepFailedException.notSupported(
                    Step.STREAM, "this stream was arranged outside SSF", "Change it at the transmitter.");
        }
    }

    /** Deletes the stream at the transmitter. A stream that no longer exists counts as deleted. */
    public Uni<Void> delete(Fence fence) {
        return requireRecord()
                .chain(streamRecord -> api.delete(stream(streamRecord).id()))
                .onFailure(failure -> StepFailedException.hasStatus(failure, 404))
                .recoverWithNull()
                .chain(() -> dependencies.store().save(source, fence, null))
                .call(record::fresh);
    }

    public Uni<ObjectNode> status() {
        return withStatus(api::status);
    }

    public Uni<ObjectNode> setStatus(StreamStatus status) {
        return withStatus(id -> api.setStatus(id, status));
    }

    private Uni<ObjectNode> withStatus(Function<String, Uni<StreamStatus>> call) {
        return requireRecord().chain(streamRecord -> {
            Instant askedAt = dependencies.clock().instant();
            return call.apply(stream(streamRecord).id())
                    .call(status -> dependencies.store().recordStatus(source, effectiveStatus(status), askedAt))
                    .map(status -> status.json(stream(streamRecord).id()));
        });
    }

    private StreamStatus effectiveStatus(StreamStatus reported) {
        return reported.state() == StreamStatus.State.DISABLED
                        && source.profile().has(Trait.UNRELIABLE_STATUS)
                ? StreamStatus.ENABLED
                : reported;
    }

    public Uni<Void> changeSubject(Subject subject, boolean included, @Nullable Boolean verified) {
        StreamSubjects.Entry entry = new StreamSubjects.Entry(subject, included, verified, false, null);
        return requireRecord()
                .chain(streamRecord -> dependencies
                        .subjects()
                        .change(source, api, stream(streamRecord), requireNonNull(streamRecord.since()), entry));
    }

    Uni<Void> syncSubjects(StreamRecord streamRecord) {
        return dependencies.subjects().sync(source, api, stream(streamRecord), requireNonNull(streamRecord.since()));
    }

    /**
     * Asks the transmitter to send a verification event. If the stream's {@code min_verification_interval} has not
     * passed since the last attempt, fails with status 429 without calling the transmitter.
     */
    public Uni<Void> requestVerification() {
        return requireRecord().chain(streamRecord -> {
            Duration interval = stream(streamRecord).minVerificationInterval();
            Instant allowed = streamRecord.verification().nextAllowedAt(interval);
            Instant now = dependencies.clock().instant();
            if (now.isBefore(allowed)) {
                return Unis.failed(StepFailedException.rateLimited(
                        Step.VERIFICATION,
                        "the transmitter allows one verification in " + interval.toSeconds() + " s",
                        Duration.between(now, allowed)));
            }
            return api.requestVerification(stream(streamRecord).id(), VerificationState.of(streamRecord, now))
                    .onFailure(StepFailedException.class)
                    .call(() -> dependencies
                            .store()
                            .recordVerificationAttempt(
                                    source, dependencies.clock().instant()))
                    .chain(() -> dependencies
                            .store()
                            .recordVerificationRequested(
                                    source, now, dependencies.clock().instant()));
        });
    }

    Uni<Void> reconcile(Fence fence, StreamRecord streamRecord) {
        return request(streamRecord)
                .chain(request -> new StreamReconciler(
                                source, api, dependencies.store(), fence, streamRecord, request, dependencies.clock())
                        .run());
    }

    private Uni<StreamRequest> request(StreamRecord streamRecord) {
        return discovery
                .metadata()
                .get()
                .map(metadata -> StreamRequest.of(
                        source,
                        metadata,
                        streamRecord,
                        dependencies.config().publicUrl(),
                        dependencies.installationName()));
    }

    Uni<StreamRecord> requireRecord() {
        return record.fresh()
                .map(found -> found.filter(streamRecord -> streamRecord.applied() != null)
                        .orElseThrow(NoStreamException::new));
    }

    private static StreamConfiguration stream(StreamRecord streamRecord) {
        return requireNonNull(streamRecord.stream());
    }
}
