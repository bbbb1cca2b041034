package io.ssfhub.transmitter.delivery;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.database.Database;
import io.ssfhub.transmitter.stream.OutboundStream;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * Distributes the push streams among replicas. A replica leases a stream for one {@link PushRound}, so that its SETs
 * stay in order. If the replica dies, the lease expires. A stream backs off as a whole, so an outage costs a few
 * requests a minute, however many SETs wait.
 */
@Singleton
final class PushLeases {
    private static final Duration LEASE_MARGIN = Duration.ofSeconds(5);
    private static final Duration MAX_BACKOFF = Duration.ofMinutes(1);

    private static final String CLAIM = """
        update receiver_stream set fence = fence + 1, leased_until = now() + make_interval(secs => $3)
        where id = any(array(
            select id from receiver_stream stream
            where receiver = any($1) and id <> all($2) and sealed is not null
              and leased_until <= now() and retry_at <= now() and (select true %s order by due_at limit 1)
            for no key update skip locked))
        returning *""".formatted(StreamDeliveries.SENDABLE);

    // If the receiver has changed its stream during the round, the count of failures is zero, and the stream is due.
    private static final String RELEASE = """
        update receiver_stream stream set leased_until = 'epoch', failure = done.failure,
            retry_at = case when stream.failures = failures_before then now() + make_interval(secs => wait)
                            else retry_at end,
            failures = case when done.failure is null then 0 when delivered then 1 else stream.failures + 1 end,
            delivered_at = case when delivered then now() else delivered_at end
        from unnest($1::text[], $2::bigint[], $3::int[], $4::text[], $5::float8[], $6::boolean[])
            done (id, fence, failures_before, failure, wait, delivered)
        where stream.id = done.id and stream.fence = done.fence""";

    private final Database database;
    private final Backoff backoff;
    private final Duration lease;

    PushLeases(Database database, HubConfig config) {
        this.database = database;
        this.backoff = new Backoff(
                config.deliveries().firstDelay(),
                Durations.min(MAX_BACKOFF, config.deliveries().longestDelay()));
        this.lease = config.outbound().timeout().plus(PushRound.WINDOW).plus(LEASE_MARGIN);
    }

    /** Leases the streams of these receivers that have something to push, except those that this replica is pushing. */
    Uni<List<OutboundStream>> claim(Set<String> receivers, Set<String> running) {
        return receivers.isEmpty()
                ? Unis.now(List.of())
                : database.list(
                        OutboundStream::of,
                        CLAIM,
                        receivers.toArray(String[]::new),
                        running.toArray(String[]::new),
                        seconds(lease));
    }

    Uni<Void> release(List<PushRound.Result> rounds) {
        return rounds.isEmpty()
                ? Unis.done()
                : database.execute(
                                RELEASE,
                                rounds.stream()
                                        .map(round -> round.stream().id())
                                        .toArray(String[]::new),
                                rounds.stream()
                                        .map(round -> round.stream().fence())
                                        .toArray(Long[]::new),
                                rounds.stream()
                                        .map(round -> round.stream().failures())
                                        .toArray(Integer[]::new),
                                rounds.stream()
                                        .map(round -> round.failure() == null
                                                ? null
                                                : round.failure().detail())
                                        .toArray(String[]::new),
                                rounds.stream()
                                        .map(round -> seconds(waitAfter(round)))
                                        .toArray(Double[]::new),
                                rounds.stream()
                                        .map(PushRound.Result::hasDelivered)
                                        .toArray(Boolean[]::new))
                        .replaceWithVoid();
    }

    private Duration waitAfter(PushRound.Result round) {
        return round.failure() == null
                ? Duration.ZERO
                : Durations.max(
                        round.retryAfter(),
                        backoff.delayAfter(
                                round.hasDelivered() ? 1 : round.stream().failures() + 1));
    }

    private static double seconds(Duration time) {
        return time.toMillis() / 1000.0;
    }
}
