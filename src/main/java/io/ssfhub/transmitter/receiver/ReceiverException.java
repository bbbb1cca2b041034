package io.ssfhub.transmitter.receiver;

import io.ssfhub.platform.rest.ProblemException;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.time.Duration;

/** Thrown when a receiver's request is rejected with a response that needs a header. */
public final class ReceiverException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final String header;
    private final String value;

    ReceiverException(int status, String detail, String header, String value) {
        super(detail, null, false, false);
        this.status = status;
        this.header = header;
        this.value = value;
    }

    public static ReceiverException tooManyRequests(String detail, Duration retryAfter) {
        return new ReceiverException(
                429,
                detail,
                HttpHeaders.RETRY_AFTER,
                String.valueOf(retryAfter.plusMillis(999).toSeconds()));
    }

    public Response toResponse() {
        return new ProblemException(status, String.valueOf(getMessage()))
                .toResponseBuilder()
                .header(header, value)
                .build();
    }
}
