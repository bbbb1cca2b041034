package io.ssfhub.ingest.receive;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.rest.UnavailableLog;
import io.ssfhub.source.settings.Source;
import io.ssfhub.validation.token.ErrorCode;
import io.ssfhub.validation.token.ValidationCheck;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.function.Function;

/** Builds the HTTP responses of the push and custom JSON endpoints. */
@Singleton
public final class SenderResponses {
    private static final int RETRY_AFTER_SECONDS = 5;

    private final Counter deferred;
    private final UnavailableLog unavailableLog;

    SenderResponses(MeterRegistry metrics, UnavailableLog unavailableLog) {
        this.unavailableLog = unavailableLog;
        this.deferred = metrics.counter("ssf.hub.push.deferred");
    }

    /**
     * Converts an ingest result to an HTTP response. Success is returned only for a committed message, and 400 only for
     * an invalid one. If the hub cannot validate or store the message right now, the status is 503.
     */
    public Uni<Response> toResponse(Uni<IngestResult> result, Function<Source, Response> success) {
        return result.map(outcome -> outcome instanceof IngestResult.Accepted accepted
                        ? success.apply(accepted.source())
                        : failureResponse(outcome))
                .onFailure(
                        failure -> failure instanceof UnavailableException || failure instanceof Batcher.FullException)
                .recoverWithItem(failure -> {
                    deferred.increment();
                    unavailableLog.add(failure);
                    return error(
                                    503,
                                    Json.object()
                                            .put("err", "temporarily_unavailable")
                                            .put("description", failure.getMessage()))
                            .header(HttpHeaders.RETRY_AFTER, RETRY_AFTER_SECONDS)
                            .build();
                });
    }

    private static Response failureResponse(IngestResult result) {
        if (!(result instanceof IngestResult.Rejected rejected)) {
            return error(
                            404,
                            Json.object()
                                    .put("err", "invalid_request")
                                    .put("description", "no source of this name is posted to here"))
                    .build();
        }
        if (rejected.rejection().code() == ErrorCode.AUTHENTICATION_FAILED) {
            // RFC 6750 §3.1: this error code makes an OAuth client get a new access token.
            String error = rejected.source().pushOAuth() == null ? "" : ", error=\"invalid_token\"";
            return error(401, rejected.json())
                    .header(HttpHeaders.WWW_AUTHENTICATE, "Bearer realm=\"ssf-hub push\"" + error)
                    .build();
        }
        return error(rejected.rejection().failedCheck() == ValidationCheck.SIZE ? 413 : 400, rejected.json())
                .build();
    }

    /** Builds an error response as defined in RFC 8935 §2.3. */
    private static Response.ResponseBuilder error(int status, ObjectNode body) {
        return Response.status(status)
                .type(MediaType.APPLICATION_JSON_TYPE)
                .language("en")
                .entity(Json.bytes(body));
    }
}
