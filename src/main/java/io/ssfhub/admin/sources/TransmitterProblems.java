package io.ssfhub.admin.sources;

import io.ssfhub.core.json.Json;
import io.ssfhub.platform.database.Lease;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Responses;
import io.ssfhub.source.stream.ManagedStream;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.Optional;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** Maps the exceptions from calls to a transmitter to API responses. */
public final class TransmitterProblems {
    @ServerExceptionMapper({StepFailedException.class, ManagedStream.NoStreamException.class, Lease.LostException.class
    })
    public Response map(RuntimeException failure) {
        ProblemException problem = problemOf(failure).orElseThrow();
        if (problem.status() == 202) {
            return Responses.json(202, Json.object().put("detail", problem.getMessage()));
        }
        Duration wait = failure instanceof StepFailedException step ? step.retryAfter() : Duration.ZERO;
        return problem.toResponseBuilder()
                .header(
                        HttpHeaders.RETRY_AFTER,
                        wait.isZero() ? null : wait.plusMillis(999).toSeconds())
                .build();
    }

    /** Returns an empty result for a failure that is not about a transmitter. */
    public static Optional<ProblemException> problemOf(RuntimeException failure) {
        if (failure instanceof ManagedStream.NoStreamException || failure instanceof Lease.LostException) {
            return Optional.of(new ProblemException(409, String.valueOf(failure.getMessage())));
        }
        if (!(failure instanceof StepFailedException step)) {
            return Optional.empty();
        }
        return Optional.of(
                step.status() == 202
                        ? new ProblemException(
                                202,
                                "The transmitter has accepted the request and not finished it;"
                                        + " repeat it for the result.")
                        : new ProblemException(
                                        step.status() == 429 ? 429 : step.isNotSupported() ? 409 : 502,
                                        step.report().answer())
                                .with("step", Json.label(step.report().step()))
                                .with("advice", step.report().advice()));
    }
}
