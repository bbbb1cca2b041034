package io.ssfhub.ingest.poll;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.config.Secret;
import io.ssfhub.event.Json;
import io.ssfhub.ingest.Intake;
import io.ssfhub.set.ErrorCode;
import io.ssfhub.set.Refusal;
import io.ssfhub.set.Token;
import io.ssfhub.source.Delivery;
import org.jspecify.annotations.Nullable;

/** One member of a poll answer's {@code sets} (RFC 8936 §2.3). */
record PolledToken(String claimedId, JsonNode value) implements Intake.Arrival {
    @Override
    public Delivery door() {
        return Delivery.POLL;
    }

    @Override
    public Token open(@Nullable Secret requiredAuthorization) {
        if (!value.isTextual()) {
            throw Refusal.of(
                    ErrorCode.INVALID_REQUEST,
                    "format",
                    "a token as text",
                    "a JSON " + Json.label(value.getNodeType()));
        }
        return Token.parse(value.textValue());
    }

    @Override
    public String toString() {
        return "a polled token";
    }
}
