package io.ssfhub.platform.httpclient;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.RetryLater;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Thrown when a step of the communication with a transmitter fails. The exception holds the step, a description of the
 * response, and advice for the operator.
 */
public final class StepFailedException extends RuntimeException implements RetryLater {
    private static final long serialVersionUID = 1L;

    /** The steps, in the order in which they occur when a stream is set up. */
    public enum Step {
        DISCOVERY,
        KEYS,
        TOKEN,
        STREAM,
        STATUS,
        SUBJECTS,
        VERIFICATION,
        POLL
    }

    private final Step step;
    private final String answer;
    private final String advice;
    private final int status;
    private final Duration retryAfter;
    // Not stored as the cause, because error reports show only the root cause and would omit the step.
    private final @Nullable Throwable origin;

    public StepFailedException(Step step, String answer, String advice) {
        this(step, answer, advice, 0, Duration.ZERO, null);
    }

    private StepFailedException(
            Step step, String answer, String advice, int status, Duration retryAfter, @Nullable Throwable origin) {
        super(Json.label(step) + ": " + answer, null, false, false);
        this.origin = origin;
        this.step = step;
        this.answer = answer;
        this.advice = advice;
        this.status = status;
        this.retryAfter = retryAfter;
    }

    /** Creates an exception for a response with an unexpected status. */
    public static StepFailedException of(Step step, OutboundResponse response, String advice) {
        String effectiveAdvice = response.status() == 429
                ? "The hub waits as long as it was asked to, and tries again."
                : response.status() == 202
                        ? "The transmitter has not finished yet; the hub asks again."
                        : response.status() >= 500
                                ? "The server has a fault; the hub keeps trying."
                                : response.status() / 100 == 3
                                        ? "Credentials never follow a redirect;"
                                                + " have the final address published or configured."
                                        : advice;
        return new StepFailedException(
                step, response.summary(), effectiveAdvice, response.status(), response.retryAfter(), null);
    }

    public static StepFailedException notSupported(Step step, String answer, String advice) {
        return new StepFailedException(step, answer, advice, 501, Duration.ZERO, null);
    }

    public static StepFailedException notFound(Step step, String answer) {
        return new StepFailedException(
                step, answer, "If the stream is gone, the hub makes another.", 404, Duration.ZERO, null);
    }

    public static StepFailedException conflict(Step step, String answer) {
        return new StepFailedException(step, answer, "", 409, Duration.ZERO, null);
    }

    public static StepFailedException rateLimited(Step step, String answer, Duration wait) {
        return new StepFailedException(step, answer, "Ask again later.", 429, wait, null);
    }

    public boolean isNotSupported() {
        return status == 501;
    }

    /** Attributes a failure of the work to the step, if a request got no response or an unusable response. */
    public static <T> Uni<T> during(Step step, Uni<T> work) {
        return work.onFailure().transform(failure -> {
            if (failure instanceof OutboundException outbound) {
                return new StepFailedException(
                        step, Text.rootCauseMessage(failure), outbound.advice(), 0, Duration.ZERO, failure);
            }
            if (failure instanceof ResponseTooLargeException || failure instanceof MalformedException) {
                String answer = (failure instanceof MalformedException ? "the answer cannot be used: " : "")
                        + Text.rootCauseMessage(failure);
                return new StepFailedException(
                        step,
                        answer,
                        "Check that the address is the transmitter's, and the source's profile.",
                        0,
                        Duration.ZERO,
                        failure);
            }
            return failure;
        });
    }

    public static boolean hasStatus(Throwable failure, int status) {
        return failure instanceof StepFailedException known && known.status == status;
    }

    /** Returns whether newer metadata may fix this failure, because an endpoint is missing or seems to have moved. */
    public boolean suggestsOutdatedMetadata() {
        return origin instanceof OutboundException
                || step == Step.DISCOVERY
                || status / 100 == 3
                || List.of(404, 405, 410, 501).contains(status);
    }

    public boolean isTooLarge() {
        return origin instanceof ResponseTooLargeException;
    }

    public Step step() {
        return step;
    }

    /** Returns the HTTP status of the response, or an equivalent status. Returns 0 if no status applies. */
    public int status() {
        return status;
    }

    @Override
    public Duration retryAfter() {
        return retryAfter;
    }

    public Report report() {
        return new Report(step, answer, advice, status == 202 || status == 429);
    }

    /**
     * A failure in the form in which it is stored and displayed.
     *
     * @param isDelay whether the transmitter only asked the hub to wait (status 202 or 429)
     */
    public record Report(Step step, String answer, String advice, boolean isDelay) {
        public ObjectNode json() {
            return Json.object()
                    .put("step", Json.label(step))
                    .put("answer", answer)
                    .put("advice", advice)
                    .put("delay", isDelay);
        }

        public static Report of(JsonNode json) {
            return new Report(
                    Json.parseEnum(Step.class, json.path("step").asText()),
                    json.path("answer").asText(),
                    json.path("advice").asText(),
                    json.path("delay").asBoolean());
        }
    }
}
