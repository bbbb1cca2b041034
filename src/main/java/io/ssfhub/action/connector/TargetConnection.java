package io.ssfhub.action.connector;

import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.SecretMasks;
import io.ssfhub.platform.credentials.Credentials;
import io.ssfhub.platform.httpclient.OutboundClient;
import io.ssfhub.platform.httpclient.OutboundException;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.httpclient.OutboundResponse;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.platform.kafka.ExternalTopicWriter;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * The HTTP client and Kafka writer of one action, which are not shared with other actions. Also records the longest
 * {@code Retry-After} or rate limit reset that the target has sent.
 */
public final class TargetConnection implements AutoCloseable {
    private static final Duration MAX_RETRY_AFTER = Duration.ofDays(1);
    /** Okta's rate limit windows last one minute, so a much longer wait can only come from a wrong clock. */
    private static final Duration MAX_RATE_LIMIT_WINDOW = Duration.ofMinutes(2);
    /** {@link OutboundClient} shortens a URL to this length in its messages. */
    private static final int URL_LENGTH_IN_MESSAGES = 300;

    private final OutboundClient client;
    private final Credentials credentials;
    private final ExternalTopicWriter writer;
    private final Clock clock;
    private final AtomicReference<Duration> requestedDelay = new AtomicReference<>(Duration.ZERO);

    TargetConnection(OutboundClient client, Credentials credentials, ExternalTopicWriter writer, Clock clock) {
        this.client = client;
        this.credentials = credentials;
        this.writer = writer;
        this.clock = clock;
    }

    /**
     * Sends the request with the action's credentials.
     *
     * @param secrets the other secrets in the request, which are masked wherever the response is quoted
     */
    Uni<OutboundResponse> send(OutboundRequest request, Secret... secrets) {
        return credentials
                .send(request)
                .onFailure(StepFailedException.class)
                .invoke(failure -> recordDelay(failure.retryAfter()))
                .map(response -> response.withMaskedSecrets(List.of(secrets)).withMaskedSecrets(queryOf(request)))
                .invoke(response -> recordDelay(Durations.max(
                        DeliveryOutcome.of(response).kind() == DeliveryOutcome.Kind.POSTPONED
                                ? response.retryAfter(MAX_RETRY_AFTER)
                                : Duration.ZERO,
                        timeUntilRateLimitReset(response))));
    }

    /** Like {@link #send}, and also masks the URL's path wherever the response or a failure names the URL. */
    Uni<OutboundResponse> sendToSecretPath(OutboundRequest request, Secret... secrets) {
        String url = Text.printable(Urls.withoutQuery(request.url()), URL_LENGTH_IN_MESSAGES);
        String masked = SecretMasks.maskPath(request.url().toString());
        return send(request, secrets)
                .map(response -> new OutboundResponse(
                        request.method() + " " + masked,
                        response.status(),
                        response.headers(),
                        response.body(),
                        response.secrets()))
                .onFailure(failure -> String.valueOf(failure.getMessage()).contains(url))
                .transform(failure -> new DeliveryOutcome.RetryableDeliveryException(DeliveryOutcome.of(
                        DeliveryOutcome.Kind.POSTPONED,
                        String.valueOf(failure.getMessage()).replace(url, masked)
                                + (failure instanceof OutboundException outbound ? ". " + outbound.advice() : ""))));
    }

    private static List<Secret> queryOf(OutboundRequest request) {
        return Stream.ofNullable(request.url().getRawQuery())
                .filter(query -> !query.isEmpty())
                .map(Secret::new)
                .toList();
    }

    ExternalTopicWriter writer() {
        return writer;
    }

    /** Returns the longest delay that the target has requested since the last call, and resets it. */
    public Duration takeRequestedDelay() {
        return requestedDelay.getAndSet(Duration.ZERO);
    }

    private void recordDelay(Duration delay) {
        requestedDelay.accumulateAndGet(delay, Durations::max);
    }

    /** Returns the time until an exhausted rate limit resets, or zero. Okta sends the reset time in epoch seconds. */
    private Duration timeUntilRateLimitReset(OutboundResponse response) {
        String reset =
                String.valueOf(response.headers().get("X-Rate-Limit-Reset")).strip();
        boolean isUsedUp =
                response.status() == 429 || "0".equals(response.headers().get("X-Rate-Limit-Remaining"));
        return isUsedUp && reset.matches("\\d{10}")
                ? Durations.min(
                        MAX_RATE_LIMIT_WINDOW,
                        Duration.between(
                                requireNonNullElse(response.date("Date"), clock.instant()),
                                Instant.ofEpochSecond(Long.parseLong(reset))))
                : Duration.ZERO;
    }

    @Override
    public void close() {
        client.close();
        writer.close();
    }
}
