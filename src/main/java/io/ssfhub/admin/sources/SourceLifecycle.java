package io.ssfhub.admin.sources;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Text;
import io.ssfhub.ingest.poll.Pollers;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Lease.Fence;
import io.ssfhub.platform.database.LeaseManager;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.oauth.AuthorizationCodeGrant;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.source.stream.ManagedStream;
import io.ssfhub.source.stream.StreamStore;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/** Replaces and deletes sources, and makes the matching changes to their streams at the transmitter. */
@Singleton
final class SourceLifecycle {
    private static final Logger LOG = Logger.getLogger(SourceLifecycle.class);
    private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(4);
    private static final Duration DELETE_TIMEOUT = Duration.ofSeconds(4);

    private final SourceRegistry sources;
    private final StreamStore streams;
    private final AuthorizationCodeGrant authorizations;
    private final Pollers pollers;
    private final LeaseManager leases;

    SourceLifecycle(
            SourceRegistry sources,
            StreamStore streams,
            AuthorizationCodeGrant authorizations,
            Pollers pollers,
            LeaseManager leases) {

        this.sources = sources;
        this.streams = streams;
        this.authorizations = authorizations;
        this.pollers = pollers;
        this.leases = leases;
    }

    /**
     * Replaces a source's settings. If the issuer or the client ID changes, the new settings cannot reach the existing
     * stream, so the stream is first deleted using the old settings.
     */
    Uni<Void> replace(SourceConnection old, Source next) {
        Source before = old.source();
        ManagedStream stream = old.stream();
        if (stream == null) {
            return sources.store(next);
        }
        if (!next.hasManagedStream()) {
            // The operator manages the stream manually from now on, so leave it at the transmitter.
            return leases.takeOverAndRun(
                    stream.leaseName(), fence -> sources.store(next).call(() -> deleteStoredState(next.name())));
        }
        if (!before.issuer().equals(next.issuer()) || !before.clientId().equals(next.clientId())) {
            return retireStream(old, stream, true, () -> sources.store(next));
        }
        return before.delivery() == next.delivery()
                ? sources.store(next)
                : leases.takeOverAndRun(
                        stream.leaseName(), fence -> drain(old, true).chain(() -> sources.store(next)));
    }

    Uni<Void> delete(SourceConnection connection) {
        ManagedStream stream = connection.stream();
        Supplier<Uni<Void>> removal = () -> sources.delete(connection.source());
        return stream == null ? removal.get() : retireStream(connection, stream, false, removal);
    }

    /** Deletes the stream at the transmitter. The {@code StreamSupervisor} then creates a new one. */
    Uni<Void> deleteStream(SourceConnection connection, ManagedStream stream) {
        stream.requireNotPreconfigured();
        return leases.takeOverAndRun(
                stream.leaseName(), fence -> drain(connection, true).chain(() -> stream.delete(fence)));
    }

    private Uni<Void> retireStream(
            SourceConnection connection,
            ManagedStream stream,
            boolean requireAllEvents,
            Supplier<Uni<Void>> afterDeletion) {
        return leases.takeOverAndRun(
                stream.leaseName(),
                fence -> drain(connection, requireAllEvents)
                        .chain(() -> deleteIfReachable(connection, stream, fence))
                        .chain(() -> afterDeletion.get())
                        .chain(() -> deleteStoredState(connection.source().name())));
    }

    /**
     * Fetches the events that remain in a polled stream. A failure to poll is ignored, because a broken stream could
     * otherwise never be replaced. If events remain and {@code requireAllEvents} is set, the result is a temporary
     * failure, so that the caller tries again later.
     */
    private Uni<Void> drain(SourceConnection connection, boolean requireAllEvents) {
        AtomicBoolean isEmpty = new AtomicBoolean(true);
        Uni<Void> drained = pollers.drain(connection, DRAIN_TIMEOUT.dividedBy(2))
                .invoke(isEmpty::set)
                .replaceWithVoid();
        return bestEffort(connection, "its last events could not be fetched", drained, DRAIN_TIMEOUT)
                .chain(() -> isEmpty.get() || !requireAllEvents
                        ? Unis.done()
                        : Unis.failed(
                                new UnavailableException("the stream still holds events, which the hub is fetching")));
    }

    private static Uni<Void> deleteIfReachable(SourceConnection connection, ManagedStream stream, Fence fence) {
        Uni<Void> deletion = stream.delete(fence)
                .onFailure(ManagedStream.NoStreamException.class)
                .recoverWithNull();
        return bestEffort(connection, "its stream is left at the transmitter", deletion, DELETE_TIMEOUT);
    }

    private static Uni<Void> bestEffort(
            SourceConnection connection, String failureMessage, Uni<Void> work, Duration timeout) {
        return work.ifNoItem()
                .after(timeout)
                .failWith(() -> new TimeoutException("not done within " + timeout.toSeconds() + " s"))
                .onFailure()
                .invoke(failure -> LOG.warnf(
                        "Source %s: %s (%s)",
                        connection.source().name(), failureMessage, Text.rootCauseMessage(failure)))
                .onFailure()
                .recoverWithNull();
    }

    private Uni<Void> deleteStoredState(String name) {
        return streams.delete(name).chain(() -> authorizations.deleteAuthorization(name));
    }
}
