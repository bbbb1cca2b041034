package io.ssfhub.platform.rest;

import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.UnavailableException;
import jakarta.inject.Singleton;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import org.jboss.logging.Logger;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** Converts every exception from an endpoint to RFC 9457 problem details. */
@Singleton
public final class ProblemMappers {
    private static final Logger LOG = Logger.getLogger(ProblemMappers.class);

    private final UnavailableLog unavailableLog;

    ProblemMappers(UnavailableLog unavailableLog) {
        this.unavailableLog = unavailableLog;
    }

    /** JAX-RS calls this method, and so do the handlers that run outside it. */
    @ServerExceptionMapper
    public Response map(RuntimeException failure) {
        ProblemException problem = problemOf(failure);
        return problem.toResponseBuilder()
                .header(HttpHeaders.RETRY_AFTER, problem.status() == 503 ? 5 : null)
                .build();
    }

    /** Describes the failure for the client, and logs it if it is the hub's. */
    public ProblemException problemOf(RuntimeException failure) {
        if (failure instanceof UnavailableException || failure instanceof Batcher.FullException) {
            unavailableLog.add(failure);
            return new ProblemException(503, String.valueOf(failure.getMessage()));
        }
        if (failure instanceof ProblemException problem) {
            return problem;
        }
        if (failure instanceof InvalidFieldException invalid) {
            return new ProblemException(400, invalid.getMessage()).with("field", invalid.field());
        }
        if (failure instanceof WebApplicationException routing) {
            return new ProblemException(
                    routing.getResponse().getStatus(), "no route takes this request; /q/swagger-ui lists them");
        }
        LOG.error("A request failed", failure);
        return new ProblemException(500, "the request failed; the hub's log has the cause");
    }
}
