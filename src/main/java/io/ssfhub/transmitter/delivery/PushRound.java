package io.ssfhub.transmitter.delivery;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.credentials.Credentials;
import io.ssfhub.platform.httpclient.OutboundClient;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.httpclient.OutboundResponse;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.PushEndpoint;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Pushes one page of a stream's SETs (RFC 8935). SETs about one subject go one after another, and SETs about different
 * subjects at the same time. SETs that a pause has held all go one after another, because one user may have several
 * identifiers (SSF §8.1.2.1).
 */
final class PushRound {
    private static final int MAX_CONCURRENT_REQUESTS = 8;
    private static final int MAX_SERIAL_FAILURES = 5;
    private static final int MAX_RESPONSE_BYTES = 64 * 1024;

    /** No request starts later than this, so that the round ends within its lease and a pause soon takes effect. */
    static final Duration WINDOW = Duration.ofSeconds(1);

    /**
     * What a round did.
     *
     * @param failure the latest outcome that calls for a retry, or null
     * @param retryAfter how long the receiver has asked the hub to wait
     */
    record Result(
            OutboundStream stream,
            List<StreamDeliveries.Attempt> attempts,
            @Nullable DeliveryOutcome failure,
            Duration retryAfter,
            boolean hasMore) {
        boolean hasDelivered() {
            return attempts.stream().anyMatch(each -> each.outcome().kind() == DeliveryOutcome.Kind.DELIVERED);
        }
    }

    private final OutboundStream stream;
    private final PushEndpoint endpoint;
    private final Credentials credentials;
    private final Function<PendingSet, Uni<SetSigner.Result>> sign;
    private final long startedNanos = System.nanoTime();

    // Guarded by this.
    private final List<StreamDeliveries.Attempt> attempts = new ArrayList<>();
    private @Nullable DeliveryOutcome failure;
    private int failures;
    private Duration retryAfter = Duration.ZERO;

    PushRound(
            OutboundStream stream,
            PushEndpoint endpoint,
            OutboundClient client,
            Function<PendingSet, Uni<SetSigner.Result>> sign) {
        this.stream = stream;
        this.endpoint = endpoint;
        this.credentials =
                endpoint.authorization() == null ? client::send : Credentials.fixed(endpoint.authorization(), client);
        this.sign = sign;
    }

    Uni<Result> run(StreamDeliveries.Page page) {
        // If the rounds keep failing, one SET may be the cause, and other subjects are allowed to pass it.
        boolean isSerial =
                stream.failures() < MAX_SERIAL_FAILURES && page.sets().stream().anyMatch(PendingSet::needsStrictOrder);
        Map<String, List<PendingSet>> sequences = page.sets().stream()
                .collect(Collectors.groupingBy(
                        set -> isSerial ? "" : set.event().subjectKey(), LinkedHashMap::new, Collectors.toList()));
        return Multi.createFrom()
                .iterable(sequences.values())
                .onItem()
                .transformToUni(sequence -> pushFrom(sequence, 0))
                .merge(MAX_CONCURRENT_REQUESTS)
                .collect()
                .last()
                .map(done -> result(page));
    }

    private Uni<Boolean> pushFrom(List<PendingSet> sequence, int index) {
        if (index == sequence.size() || !mayContinue()) {
            return Unis.now(true);
        }
        PendingSet pending = sequence.get(index);
        return sign.apply(pending)
                .chain(result -> result instanceof SetSigner.Result.Signed signed
                        ? push(signed.set())
                        : Unis.now(((SetSigner.Result.Skipped) result).outcome()))
                .onFailure()
                .recoverWithItem(DeliveryOutcome::ofFailure)
                .chain(outcome -> record(pending, outcome) ? pushFrom(sequence, index + 1) : Unis.now(false));
    }

    private Uni<DeliveryOutcome> push(Secret set) {
        List<Secret> secrets = Stream.concat(
                        Stream.of(set),
                        Stream.ofNullable(endpoint.url().getRawQuery())
                                .filter(query -> !query.isEmpty())
                                .map(Secret::new))
                .toList();
        return credentials
                .send(OutboundRequest.of(HttpMethod.POST, endpoint.url())
                        .withBody("application/secevent+jwt", set.value())
                        .withLimits(null, MAX_RESPONSE_BYTES))
                .map(response -> outcomeOf(response.withMaskedSecrets(secrets)));
    }

    /**
     * Only an answer about the SET itself is final (RFC 8935 §2.3). After a wrong credential, URL or cached key every
     * SET would fail, so they wait until the receiver has fixed its stream.
     */
    private DeliveryOutcome outcomeOf(OutboundResponse response) {
        DeliveryOutcome outcome = DeliveryOutcome.of(response);
        boolean isFinal = response.isSuccess()
                || (Set.of(400, 413, 422).contains(response.status())
                        && !Set.of("authentication_failed", "invalid_key")
                                .contains(response.jsonIfAny().path("err").asText()));
        if (isFinal) {
            return outcome;
        }
        synchronized (this) {
            retryAfter = Durations.max(retryAfter, response.retryAfter());
        }
        return new DeliveryOutcome(
                DeliveryOutcome.Kind.POSTPONED, outcome.detail(), outcome.status(), outcome.responseBody());
    }

    /** Returns whether the next SET about the same subject may follow. */
    private synchronized boolean record(PendingSet pending, DeliveryOutcome outcome) {
        attempts.add(new StreamDeliveries.Attempt(stream, pending.id(), outcome));
        if (outcome.kind() != DeliveryOutcome.Kind.POSTPONED) {
            return true;
        }
        failure = outcome;
        failures++;
        return false;
    }

    /** One failure may be caused by its SET, and must not hold up other subjects. A second suggests an outage. */
    private synchronized boolean mayContinue() {
        return failures < 2 && retryAfter.isZero() && System.nanoTime() - startedNanos < WINDOW.toNanos();
    }

    private synchronized Result result(StreamDeliveries.Page page) {
        return new Result(
                stream,
                List.copyOf(attempts),
                failure,
                retryAfter,
                page.hasMore() || attempts.size() < page.sets().size());
    }
}
