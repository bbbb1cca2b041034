package io.ssfhub.action.connector;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.httpclient.OutboundException;
import io.ssfhub.platform.httpclient.OutboundResponse;
import io.ssfhub.platform.httpclient.StepFailedException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The result of one delivery attempt.
 *
 * @param status the HTTP status of the target's response; null if there was no response
 * @param responseBody the start of the body of an error response, with secrets removed
 */
public record DeliveryOutcome(
        Kind kind,
        String detail,
        @Nullable Integer status,
        @Nullable String responseBody) {
    private static final Logger LOG = Logger.getLogger(DeliveryOutcome.class);
    private static final Set<Integer> RETRYABLE_STATUSES = Set.of(408, 425, 429);
    private static final int MAX_DETAIL_LENGTH = 1000;
    private static final int MAX_RESPONSE_BYTES_READ = 16 * 1024;

    /** The kind of result, which determines the next state of the delivery. */
    public enum Kind {
        DELIVERED,
        /** There was nothing to do. */
        SKIPPED,
        DRY_RUN,
        /** The attempt failed, but a retry may succeed. */
        POSTPONED,
        /** The target rejected the request and would reject a retry too. */
        REFUSED;

        public boolean isFailure() {
            return this == POSTPONED || this == REFUSED;
        }
    }

    /** Aborts a delivery that consists of several requests when one of them fails temporarily. */
    public static final class RetryableDeliveryException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final transient DeliveryOutcome outcome;

        RetryableDeliveryException(DeliveryOutcome outcome) {
            super(outcome.detail(), null, false, false);
            this.outcome = outcome;
        }

        public DeliveryOutcome outcome() {
            return outcome;
        }
    }

    public DeliveryOutcome {
        detail = Text.printable(detail, MAX_DETAIL_LENGTH);
    }

    public static DeliveryOutcome of(Kind kind, String detail) {
        return new DeliveryOutcome(kind, detail, null, null);
    }

    public static DeliveryOutcome skipped(String reason) {
        return of(Kind.SKIPPED, reason);
    }

    public static DeliveryOutcome of(OutboundResponse response) {
        int status = response.status();
        if (response.isSuccess()) {
            return new DeliveryOutcome(Kind.DELIVERED, response.toString(), status, null);
        }
        String body = response.body()
                .getString(0, Math.min(response.body().length(), MAX_RESPONSE_BYTES_READ))
                .strip();
        return new DeliveryOutcome(
                status >= 500 || RETRYABLE_STATUSES.contains(status) ? Kind.POSTPONED : Kind.REFUSED,
                response.summary()
                        + (status / 100 == 3 ? "; a delivery follows no redirect, so give the final address" : ""),
                status,
                body.isEmpty() ? null : response.sanitize(body));
    }

    /**
     * Converts an exception to an outcome that will be retried. Only a rejection by the target itself is permanent.
     * Wrong credentials or a wrong URL can be fixed while the retries continue.
     */
    public static DeliveryOutcome ofFailure(Throwable failure) {
        if (failure instanceof RetryableDeliveryException retryable) {
            return retryable.outcome();
        }
        LOG.debug("An attempt failed", failure);
        String detail = failure instanceof StepFailedException step
                ? step.getMessage() + " " + step.report().advice()
                : failure instanceof OutboundException outbound
                        ? outbound.getMessage() + ". " + outbound.advice()
                        : failure instanceof MalformedException
                                ? "the answer cannot be used: " + failure.getMessage()
                                : failure instanceof UnavailableException
                                        ? String.valueOf(failure.getMessage())
                                        : Text.rootCauseMessage(failure);
        return of(Kind.POSTPONED, detail);
    }

    /** Returns the entry for the delivery's history. */
    public ObjectNode historyEntry(int attempt, Instant at) {
        return Json.object()
                .put("attempt", attempt)
                .put("at", at.toString())
                .put("outcome", Json.label(kind))
                .put("detail", detail)
                .put("status", status)
                .put("answer", responseBody);
    }

    /**
     * Interprets the response to a request that logs out one user or session. A 404 means that the target does not know
     * the user or session, so the delivery is skipped.
     */
    static DeliveryOutcome ofLogoutResponse(OutboundResponse response) {
        DeliveryOutcome outcome = of(response);
        // A 404 with an HTML body comes from a proxy or a web server. It means that the URL is wrong, not that the user
        // is unknown, so it stays a failure.
        return response.status() == 404
                        && !String.valueOf(outcome.responseBody()).matches("'?<.*")
                ? new DeliveryOutcome(
                        Kind.SKIPPED, "no such user or session: " + outcome.detail(), 404, outcome.responseBody())
                : outcome;
    }

    /**
     * Tries the alternatives in order and returns the first outcome that is not skipped. If all are skipped, returns
     * the last outcome.
     */
    static Uni<DeliveryOutcome> firstNotSkipped(List<Supplier<Uni<DeliveryOutcome>>> alternatives) {
        return alternatives
                .get(0)
                .get()
                .chain(outcome -> outcome.kind() == Kind.SKIPPED && alternatives.size() > 1
                        ? firstNotSkipped(alternatives.subList(1, alternatives.size()))
                        : Unis.now(outcome));
    }

    /**
     * Does the work for each item and combines the outcomes. A permanent failure does not stop the remaining items, but
     * becomes the combined outcome. A temporary failure aborts with a {@link RetryableDeliveryException}.
     */
    static <T> Uni<DeliveryOutcome> ofAll(Multi<T> items, Function<T, Uni<DeliveryOutcome>> work, String ifNone) {
        return items.onItem()
                .transformToUniAndConcatenate(item -> work.apply(item).map(DeliveryOutcome::throwIfPostponed))
                .collect()
                .with(Collectors.reducing(skipped(ifNone), DeliveryOutcome::combine));
    }

    private DeliveryOutcome throwIfPostponed() {
        if (kind == Kind.POSTPONED) {
            throw new RetryableDeliveryException(this);
        }
        return this;
    }

    private DeliveryOutcome combine(DeliveryOutcome next) {
        return kind == Kind.REFUSED || (kind == Kind.DELIVERED && next.kind() == Kind.SKIPPED) ? this : next;
    }
}
