package io.ssfhub.admin.sources;

import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.sources.SourceReport.SourceState;
import io.ssfhub.admin.sources.SourceReport.StepReport;
import io.ssfhub.admin.sources.SourceReport.StepResult;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Report;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.stream.ManagedStream;
import io.ssfhub.source.stream.StreamRecord;
import io.ssfhub.source.stream.StreamSupervisor;
import java.util.List;
import java.util.Optional;

/** Reports the result of each step in connecting a source: discovery, keys, access token, stream and verification. */
final class ConnectionSteps {
    private static final List<Step> REPORTED_STEPS =
            List.of(Step.DISCOVERY, Step.KEYS, Step.TOKEN, Step.STREAM, Step.VERIFICATION);

    private ConnectionSteps() {}

    /** Fetches the source's keys and stream configuration now, and returns the first failure, if any. */
    static Uni<Optional<Report>> testConnection(SourceConnection connection) {
        ManagedStream stream = connection.stream();
        Optional.ofNullable(connection.supervisor()).ifPresent(StreamSupervisor::wake);
        return (connection.source().hasKeySet() ? connection.keys().refresh() : Unis.done())
                .chain(() -> stream == null || connection.source().hasPreconfiguredStream()
                        ? Unis.done()
                        : stream.read().replaceWithVoid())
                .replaceWith(Optional.<Report>empty())
                .onFailure(StepFailedException.class)
                .recoverWithItem(failure -> failure.isNotSupported() ? Optional.empty() : Optional.of(failure.report()))
                .onFailure(ManagedStream.NoStreamException.class)
                .recoverWithItem(Optional.empty());
    }

    static List<StepReport> of(SourceConnection connection, SourceStatus status) {
        Report problem = status.problem();
        return REPORTED_STEPS.stream()
                .map(step -> problem != null
                                && step == (REPORTED_STEPS.contains(problem.step()) ? problem.step() : Step.STREAM)
                        ? new StepReport(
                                step,
                                problem.isDelay() ? StepResult.WAITING : StepResult.FAILED,
                                problem.answer(),
                                problem.advice())
                        : new StepReport(step, result(step, connection, status), null, null))
                .toList();
    }

    private static StepResult result(Step step, SourceConnection connection, SourceStatus status) {
        Source source = connection.source();
        StreamRecord record = status.record();
        boolean hasStream = record != null && record.stream() != null;
        boolean isPastToken =
                status.problem() == null ? hasStream : status.problem().step().compareTo(Step.TOKEN) > 0 || hasStream;
        return switch (step) {
            case DISCOVERY ->
                connection.cachedMetadata() != null
                        ? StepResult.OK
                        : toResult(source.jwksUri() == null && source.hasKeySet(), false);
            case KEYS -> toResult(source.hasKeySet(), connection.keys().isLoaded());
            case TOKEN -> toResult(source.hasManagedStream(), isPastToken);
            case STREAM -> toResult(source.hasManagedStream(), hasStream);
            default ->
                record != null && record.verification().verifiedAt() != null
                        ? StepResult.OK
                        : toResult(source.hasManagedStream() && status.state() != SourceState.ACTIVE, false);
        };
    }

    private static StepResult toResult(boolean isNeeded, boolean isDone) {
        return !isNeeded ? StepResult.NOT_NEEDED : isDone ? StepResult.OK : StepResult.WAITING;
    }
}
