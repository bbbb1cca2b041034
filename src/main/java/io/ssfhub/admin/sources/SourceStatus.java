package io.ssfhub.admin.sources;

import io.ssfhub.admin.sources.SourceReport.SourceState;
import io.ssfhub.admin.sources.SourceReport.SourceStatusReport;
import io.ssfhub.admin.sources.SourceReport.StepFailure;
import io.ssfhub.admin.sources.SourceReport.StepReport;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.httpclient.StepFailedException.Report;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.discovery.TransmitterMetadata;
import io.ssfhub.source.discovery.TransmitterMetadata.Endpoint;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.stream.StreamRecord;
import io.ssfhub.source.stream.StreamRecord.Verification;
import io.ssfhub.source.stream.StreamStatus;
import io.ssfhub.validation.token.Trait;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes whether a source is delivering events and, if it is not, the reason.
 *
 * @param problem what went wrong, or what the hub is waiting for
 * @param record the stored state of the managed stream. Null if the stream was set up manually, or if the hub has not
 *     started to set it up.
 * @param suspendedAt since when stream management is suspended; null if it is not
 */
record SourceStatus(
        SourceState state,
        String detail,
        @Nullable Report problem,
        @Nullable StreamRecord record,
        @Nullable Instant suspendedAt) {

    /**
     * Works out a source's status. A verification that was requested before {@code verificationCutoff} and has not
     * arrived counts as a failure.
     */
    static SourceStatus of(
            SourceConnection connection,
            @Nullable StreamRecord record,
            @Nullable Instant suspendedAt,
            Instant verificationCutoff) {
        if (suspendedAt != null && (record == null || record.stream() == null)) {
            return new SourceStatus(
                    SourceState.SUSPENDED, "There is no stream, so no events arrive.", null, record, suspendedAt);
        }
        Report problem = problem(connection, record, verificationCutoff);
        SourceState state = problem != null && !problem.isDelay() ? SourceState.FAILING : state(connection, record);
        String reason = record == null || record.status().reason() == null
                ? ""
                : ": " + record.status().reason();
        String detail = problem != null
                ? Json.label(problem.step()) + ": " + problem.answer() + ". " + problem.advice()
                : switch (state) {
                    case CONNECTING, SUSPENDED, FAILING ->
                        connection.source().hasManagedStream() ? "Setting the stream up." : "Reading the key set.";
                    case VERIFYING -> "Waiting for the verification event.";
                    case ACTIVE -> connection.source().hasManagedStream() ? "The stream is up." : "Ready for pushes.";
                    case PAUSED -> "The transmitter holds events back" + reason + ".";
                    case DISABLED -> "The transmitter drops events" + reason + ".";
                };
        return new SourceStatus(state, detail, problem, record, suspendedAt);
    }

    /** Returns a copy of this status with a problem that has just occurred. */
    SourceStatus withProblem(Report latest) {
        return new SourceStatus(latest.isDelay() ? state : SourceState.FAILING, detail, latest, record, suspendedAt);
    }

    private static SourceState state(SourceConnection connection, @Nullable StreamRecord record) {
        if (!connection.source().hasManagedStream()) {
            return connection.keys().isLoaded() || !connection.source().hasKeySet()
                    ? SourceState.ACTIVE
                    : SourceState.CONNECTING;
        }
        if (record == null || record.stream() == null) {
            return SourceState.CONNECTING;
        }
        TransmitterMetadata metadata = connection.cachedMetadata();
        boolean verifiable = (metadata == null || metadata.has(Endpoint.VERIFICATION_ENDPOINT))
                && !connection.source().profile().has(Trait.UNRELIABLE_STATUS);
        return switch (record.status().state()) {
            case PAUSED -> SourceState.PAUSED;
            case DISABLED -> SourceState.DISABLED;
            case ENABLED ->
                verifiable && record.verification().verifiedAt() == null ? SourceState.VERIFYING : SourceState.ACTIVE;
        };
    }

    private static @Nullable Report problem(
            SourceConnection connection, @Nullable StreamRecord record, Instant verificationCutoff) {
        boolean isEnabled =
                record != null && record.stream() != null && record.status().state() == StreamStatus.State.ENABLED;
        return Stream.of(
                        record == null ? null : record.failure(),
                        connection.keyFailure(),
                        record != null && isEnabled && connection.source().delivery() == DeliveryMethod.POLL
                                ? record.pollFailure()
                                : null,
                        record != null && isEnabled
                                ? overdueVerification(record.verification(), connection.source(), verificationCutoff)
                                : null)
                .filter(Objects::nonNull)
                .min(Comparator.comparing(Report::isDelay))
                .orElse(null);
    }

    private static @Nullable Report overdueVerification(
            Verification verification, Source source, Instant verificationCutoff) {
        Instant since = verification.waitingSince();
        if (since == null || !verification.isOutstanding() || since.isAfter(verificationCutoff)) {
            return null;
        }
        return new Report(
                Step.VERIFICATION,
                "no verification event has come since the hub asked at " + since,
                "Look for it in the rejection log"
                        + (source.delivery() == DeliveryMethod.PUSH
                                ? ", and check that the transmitter can reach HUB_PUBLIC_URL."
                                : "."),
                false);
    }

    SourceStatusReport report(@Nullable Instant lastEventAt, List<String> warnings, List<StepReport> steps) {
        StreamRecord.Applied applied = record == null ? null : record.applied();
        List<String> delivered = applied == null ? null : applied.stream().eventsDelivered();
        return new SourceStatusReport(
                state,
                Stream.concat(Stream.of(detail), warnings.stream()).collect(Collectors.joining(" ")),
                applied == null ? null : applied.stream().id(),
                suspendedAt,
                lastEventAt,
                record == null ? null : record.verification().verifiedAt(),
                delivered,
                applied == null || delivered == null
                        ? null
                        : applied.eventsRequested().stream()
                                .filter(type -> !delivered.contains(type))
                                .toList(),
                problem == null ? null : new StepFailure(problem.step(), problem.answer(), problem.advice()),
                warnings,
                steps);
    }
}
