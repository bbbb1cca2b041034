package io.ssfhub.transmitter.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.transmitter.delivery.Backlogs;
import io.ssfhub.transmitter.delivery.FanOut;
import io.ssfhub.transmitter.delivery.PollWaiters;
import io.ssfhub.transmitter.delivery.PushDispatcher;
import io.ssfhub.transmitter.delivery.SingleStreamEvents;
import io.ssfhub.transmitter.receiver.DomainFilter;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverException;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import io.ssfhub.transmitter.stream.StreamSpec;
import io.ssfhub.transmitter.stream.StreamSubjectStore;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Changes streams, for their receivers and for operators (SSF §8.1). Before a change, the events that are already
 * stored are added to the streams, so a change applies to exactly the events that are acknowledged after it.
 */
@Singleton
public final class StreamManager {
    private static final Logger LOG = Logger.getLogger(StreamManager.class);

    /** A receiver that keeps the interval must not get a 429 because its earlier request was slower (§8.1.1). */
    private static final Duration VERIFICATION_TOLERANCE = Duration.ofMillis(500);

    private final OutboundStreamStore streams;
    private final StreamSubjectStore subjects;
    private final SingleStreamEvents events;
    private final FanOut fanOut;
    private final Backlogs backlogs;
    private final PushDispatcher pushes;
    private final PollWaiters polls;
    private final Clock clock;

    StreamManager(
            OutboundStreamStore streams,
            StreamSubjectStore subjects,
            SingleStreamEvents events,
            FanOut fanOut,
            Backlogs backlogs,
            PushDispatcher pushes,
            PollWaiters polls,
            Clock clock) {
        this.streams = streams;
        this.subjects = subjects;
        this.events = events;
        this.fanOut = fanOut;
        this.backlogs = backlogs;
        this.pushes = pushes;
        this.polls = polls;
        this.clock = clock;
    }

    Uni<OutboundStream> create(Receiver receiver, StreamSpec spec) {
        return streams.ofReceiver(receiver.name())
                .invoke(all -> all.forEach(StreamManager::requireNotStoppedByOperator))
                .chain(fanOut::catchUp)
                .chain(() -> streams.create(receiver, spec))
                .invoke(stream -> LOG.infof(
                        "The receiver %s created the %s stream %s",
                        receiver.name(), Json.label(stream.method()), stream.id()));
    }

    Uni<OutboundStream> configure(Receiver receiver, String id, Function<OutboundStream, StreamSpec> newSpec) {
        return change(
                receiver, id, (transaction, stream) -> streams.setSpec(transaction, stream, newSpec.apply(stream)));
    }

    Uni<Void> deleteOwn(Receiver receiver, String id) {
        return streams.find(receiver.name(), id)
                .invoke(StreamManager::requireNotStoppedByOperator)
                .chain(() -> delete(receiver, id));
    }

    /** A receiver must not undo an operator's pause or disabling, neither directly nor with a new stream. */
    private static void requireNotStoppedByOperator(OutboundStream stream) {
        if (stream.isStatusByOperator() && stream.status() != OutboundStream.Status.ENABLED) {
            throw new ProblemException(
                    403,
                    "the hub's operator has " + Json.label(stream.status()) + " the stream " + stream.id()
                            + ", and only the operator can change that");
        }
    }

    /** Deletes a stream, and drops its waiting SETs. */
    public Uni<Void> delete(Receiver receiver, String id) {
        return streams.delete(receiver.name(), id)
                .invoke(() -> LOG.infof("The stream %s of the receiver %s was deleted", id, receiver.name()))
                .chain(stream -> backlogs.dropDeleted(stream.action()));
    }

    /**
     * Sets a stream's status. An operator's change is announced on the stream, and the receiver cannot undo an
     * operator's pause or disabling.
     */
    public Uni<OutboundStream> setStatus(
            Receiver receiver, String id, OutboundStream.Status status, @Nullable String reason, boolean byOperator) {
        return streams.find(receiver.name(), id)
                // An earlier attempt to drop the SETs may have been interrupted.
                .call(backlogs::dropIfDisabled)
                .chain(() -> change(receiver, id, (transaction, stream) -> {
                    if (!byOperator) {
                        requireNotStoppedByOperator(stream);
                    }
                    return streams.setStatus(transaction, stream, status, reason, byOperator)
                            .call(changed -> byOperator && stream.status() != status
                                    ? events.addStatusChange(transaction, changed)
                                    : Unis.done());
                }))
                .invoke(() ->
                        LOG.infof("The stream %s of the receiver %s is %s", id, receiver.name(), Json.label(status)))
                .call(backlogs::dropIfDisabled);
    }

    Uni<Void> putSubject(Receiver receiver, String id, Subject subject, boolean included) {
        DomainFilter domains = receiver.emailDomains();
        Subject visible = domains == null ? subject : domains.visiblePart(subject);
        return change(
                receiver,
                id,
                (transaction, stream) ->
                        visible == null ? Unis.done() : subjects.put(transaction, receiver, stream, visible, included));
    }

    /** Queues a verification event. A paused stream holds it, and a disabled stream drops it, like any other event. */
    Uni<Void> verify(Receiver receiver, String id, @Nullable String state) {
        Duration interval = receiver.limits().minVerificationInterval();
        return change(receiver, id, (transaction, stream) -> {
                    Duration wait = Duration.between(
                            clock.instant(), stream.verificationAt().plus(interval));
                    if (wait.compareTo(VERIFICATION_TOLERANCE) > 0) {
                        throw ReceiverException.tooManyRequests(
                                "a stream can be verified once in " + Durations.format(interval)
                                        + " (min_verification_interval)",
                                wait);
                    }
                    return streams.recordVerification(transaction, stream)
                            .call(() -> events.addVerification(transaction, stream, state));
                })
                .chain(backlogs::dropIfDisabled);
    }

    /** Queues an event on this stream alone, and returns the ID of its delivery. */
    public Uni<UUID> sendTestEvent(Receiver receiver, String id, String type, Subject subject, ObjectNode data) {
        return change(receiver, id, (transaction, stream) -> {
            if (!stream.eventsDelivered(receiver).contains(type)) {
                throw new InvalidFieldException("type", "is not among the stream's events_delivered");
            }
            if (stream.status() == OutboundStream.Status.DISABLED) {
                throw new ProblemException(409, "the stream is disabled, so it would drop the event");
            }
            return events.addTest(transaction, stream, type, subject, data);
        });
    }

    private <T> Uni<T> change(Receiver receiver, String id, BiFunction<SqlClient, OutboundStream, Uni<T>> work) {
        return fanOut.catchUp()
                .chain(() -> streams.change(receiver.name(), id, work))
                .invoke(pushes::wake)
                .invoke(polls::wake);
    }
}
