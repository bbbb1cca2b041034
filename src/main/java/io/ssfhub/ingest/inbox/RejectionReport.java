package io.ssfhub.ingest.inbox;

import io.ssfhub.validation.token.InvalidSetException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Why a message was rejected.
 *
 * @param tokenKept whether the SET is stored, so that it can be validated again
 */
public record RejectionReport(
        String id,
        String source,
        String delivery,
        Instant receivedAt,
        String err,
        String check,
        String description,
        @Nullable String expected,
        @Nullable String received,
        @Nullable String jti,
        boolean tokenKept) {

    /** Returns the advice in the description, or an empty string if it has none. */
    public String hint() {
        return expected == null || received == null
                ? ""
                : InvalidSetException.hintOf(check, expected, received, description);
    }
}
