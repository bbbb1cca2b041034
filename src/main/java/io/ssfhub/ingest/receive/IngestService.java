package io.ssfhub.ingest.receive;

import io.smallrye.mutiny.Uni;
import io.ssfhub.ingest.inbox.RejectionLog;
import io.ssfhub.platform.async.RefreshingValue;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.connection.SourceConnections;
import io.ssfhub.source.stream.ManagedStream;
import io.ssfhub.source.stream.StreamRecord;
import io.ssfhub.validation.token.InvalidSetException;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;

/** The steps that push, poll and custom JSON have in common: looking up the source, and logging rejections. */
@Singleton
public final class IngestService {
    private final Database database;
    private final SourceConnections connections;
    private final RejectionLog rejections;
    private final Clock clock;

    IngestService(SourceConnections connections, RejectionLog rejections, Clock clock, Database database) {
        this.database = database;
        this.connections = connections;
        this.rejections = rejections;
        this.clock = clock;
    }

    /**
     * Validates and stores a message. Cached source settings are enough to accept the message. A rejection is always
     * based on settings that were read after the message arrived, because the cache may be out of date.
     */
    public Uni<IngestResult> receive(String source, InboundMessage message) {
        Instant now = clock.instant();
        return snapshot(connections.cached(source), message, RefreshingValue::get)
                .chain(cached -> {
                    if (cached.isEmpty() || cached.get().awaitsStream()) {
                        return decideWithFreshSettings(source, message, fresh -> ingest(fresh, message, now));
                    }
                    return ingest(cached.get(), message, now)
                            .onFailure(InvalidSetException.class)
                            .recoverWithUni(rejection -> decideWithFreshSettings(
                                    source,
                                    message,
                                    fresh -> fresh.isSameAs(cached.get())
                                            ? Unis.failed(rejection)
                                            : ingest(fresh, message, now)));
                });
    }

    private Uni<IngestResult> decideWithFreshSettings(
            String source, InboundMessage message, Function<SourceSnapshot, Uni<IngestResult>> decide) {
        if (database.isUnresponsive()) {
            return Unis.failed(Database.unavailable());
        }
        return connections
                .fresh(source)
                .chain(connection -> snapshot(connection, message, RefreshingValue::fresh))
                .chain(found -> found.map(fresh -> decide.apply(fresh)
                                .onFailure(InvalidSetException.class)
                                .recoverWithUni(rejection -> rejections
                                        .add(
                                                source,
                                                message.deliveryMethod(),
                                                rejection,
                                                message.claimedId(),
                                                RejectedTokenRevalidator.evidence(fresh, message, rejection))
                                        .replaceWith(new IngestResult.Rejected(fresh.source(), rejection))))
                        .orElseGet(() -> Unis.now(new IngestResult.NoSuchSource())));
    }

    private static Uni<Optional<SourceSnapshot>> snapshot(
            Optional<SourceConnection> found,
            InboundMessage message,
            Function<RefreshingValue<Optional<StreamRecord>>, Uni<Optional<StreamRecord>>> read) {
        SourceConnection connection = found.filter(known -> known.source().delivery() == message.deliveryMethod())
                .orElse(null);
        if (connection == null) {
            return Unis.now(Optional.empty());
        }
        ManagedStream stream = connection.stream();
        Uni<Optional<StreamRecord>> record = stream == null ? Unis.now(Optional.empty()) : read.apply(stream.record());
        return record.map(known -> Optional.of(new SourceSnapshot(connection, known.orElse(null))));
    }

    private static Uni<IngestResult> ingest(SourceSnapshot snapshot, InboundMessage message, Instant now) {
        if (snapshot.awaitsStream() && !snapshot.isEarlyVerification(message)) {
            return Unis.failed(new UnavailableException("the stream is still being set up"));
        }
        return Unis.done()
                .chain(() -> message.ingest(snapshot, now))
                .replaceWith(new IngestResult.Accepted(snapshot.source()));
    }
}
