package io.ssfhub.ingest;

import io.smallrye.mutiny.Uni;
import io.ssfhub.async.Cached;
import io.ssfhub.async.UnavailableException;
import io.ssfhub.async.Unis;
import io.ssfhub.config.HubConfig;
import io.ssfhub.config.Secret;
import io.ssfhub.inbox.Inbox;
import io.ssfhub.inbox.RejectionLog;
import io.ssfhub.set.Refusal;
import io.ssfhub.set.SetVerifier;
import io.ssfhub.set.Token;
import io.ssfhub.source.Delivery;
import io.ssfhub.source.Source;
import io.ssfhub.stream.KeptStream;
import io.ssfhub.stream.StreamConfiguration;
import io.ssfhub.stream.StreamEvents;
import io.ssfhub.stream.StreamRecord;
import io.ssfhub.transmitter.Transmitter;
import io.ssfhub.transmitter.Transmitters;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** From a token as it was sent to the word that its sender gets. */
@Singleton
public final class Intake {
    /** The hub's word on a token. When it cannot decide now, there is none: the call fails instead. */
    public sealed interface Receipt {
        /** Committed, now or earlier. */
        record Accepted(boolean isNew) implements Receipt {}

        /** Invalid, and logged as such. */
        record Refused(Refusal refusal) implements Receipt {}

        /** No source of that name has this door. */
        record NoSuchSource() implements Receipt {}
    }

    /** A token on its way in. */
    public interface Arrival {
        Delivery door();

        /** Checks how it came, and reads it. Throws {@link Refusal}. */
        Token open(@Nullable Secret requiredAuthorization);

        /** What its sender calls it, as far as that is known. */
        @Nullable
        String claimedId();
    }

    /** A source and its stream, as they were known at one moment. */
    private record Trust(Transmitter transmitter, @Nullable StreamRecord record) {
        Source source() {
            return transmitter.source();
        }

        @Nullable
        StreamConfiguration stream() {
            return record == null ? null : record.stream();
        }

        boolean awaitsStream() {
            return source().keepsStream() && stream() == null;
        }

        boolean isSameAs(Trust other) {
            return transmitter.equals(other.transmitter) && Objects.equals(stream(), other.stream());
        }
    }

    private final Transmitters transmitters;
    private final StreamEvents streamEvents;
    private final Inbox inbox;
    private final RejectionLog rejections;
    private final Clock clock;
    private final Duration clockSkew;

    Intake(
            Transmitters transmitters,
            StreamEvents streamEvents,
            Inbox inbox,
            RejectionLog rejections,
            Clock clock,
            HubConfig config) {
        this.transmitters = transmitters;
        this.streamEvents = streamEvents;
        this.inbox = inbox;
        this.rejections = rejections;
        this.clock = clock;
        this.clockSkew = config.clockSkew();
    }

    /** Accepts on what is cached, but refuses only on what was read after the token came. */
    public Uni<Receipt> receive(String source, Arrival arrival) {
        Instant now = clock.instant();
        return trust(transmitters.cached(source), arrival, Cached::get).chain(cached -> {
            if (cached.isEmpty() || cached.get().awaitsStream()) {
                return decideAfresh(source, arrival, fresh -> accept(fresh, arrival, now));
            }
            return accept(cached.get(), arrival, now)
                    .onFailure(Refusal.class)
                    .recoverWithUni(refusal -> decideAfresh(
                            source,
                            arrival,
                            fresh ->
                                    fresh.isSameAs(cached.get()) ? Unis.failed(refusal) : accept(fresh, arrival, now)));
        });
    }

    private Uni<Receipt> decideAfresh(String source, Arrival arrival, Function<Trust, Uni<Receipt>> decide) {
        return transmitters
                .fresh(source)
                .chain(transmitter -> trust(transmitter, arrival, Cached::fresh))
                .chain(fresh -> fresh.map(decide).orElseGet(() -> Unis.now(new Receipt.NoSuchSource())))
                .onFailure(Refusal.class)
                .recoverWithUni(refusal -> rejections
                        .add(source, arrival.door(), refusal, arrival.claimedId())
                        .replaceWith(new Receipt.Refused(refusal)));
    }

    private static Uni<Optional<Trust>> trust(
            Optional<Transmitter> found,
            Arrival arrival,
            Function<Cached<Optional<StreamRecord>>, Uni<Optional<StreamRecord>>> read) {
        Transmitter transmitter = found.filter(known -> known.source().delivery() == arrival.door())
                .orElse(null);
        if (transmitter == null) {
            return Unis.now(Optional.empty());
        }
        KeptStream stream = transmitter.stream();
        Uni<Optional<StreamRecord>> record = stream == null ? Unis.now(Optional.empty()) : read.apply(stream.record());
        return record.map(known -> Optional.of(new Trust(transmitter, known.orElse(null))));
    }

    private Uni<Receipt> accept(Trust trust, Arrival arrival, Instant now) {
        if (trust.awaitsStream()) {
            return Unis.failed(new UnavailableException("the stream is still being set up"));
        }
        Source source = trust.source();
        StreamRecord record = trust.record();
        return Uni.createFrom()
                .item(() ->
                        arrival.open(record == null ? source.pushAuthorization() : record.pushAuthorization(source)))
                .chain(token -> SetVerifier.verify(
                        token,
                        arrival.door() == Delivery.POLL,
                        trust.transmitter().keys(),
                        () -> trust.transmitter().expectations(trust.stream(), clockSkew),
                        now))
                .chain(set -> {
                    if (record != null) {
                        streamEvents.check(record, set);
                    }
                    return inbox.store(set.events().stream()
                                    .map(event -> source.policy().apply(source.name(), set, event, now))
                                    .toList())
                            .call(() -> record == null ? Unis.done() : streamEvents.note(source, record, set));
                })
                .map(fresh -> new Receipt.Accepted(fresh > 0));
    }
}
