package io.ssfhub.ingest.push;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ssfhub.config.Secret;
import io.ssfhub.event.Json;
import io.ssfhub.event.Text;
import io.ssfhub.ingest.Intake;
import io.ssfhub.set.ErrorCode;
import io.ssfhub.set.Refusal;
import io.ssfhub.set.Token;
import io.ssfhub.source.Delivery;
import org.jspecify.annotations.Nullable;

/** The request of RFC 8935 §2.1. */
final class PushedToken implements Intake.Arrival {
    private static final String MEDIA_TYPE = "application/secevent+jwt";

    private final @Nullable String authorization;
    private final @Nullable String contentType;
    private final byte[] body;
    private volatile @Nullable String claimedId;

    PushedToken(@Nullable String authorization, @Nullable String contentType, byte[] body) {
        this.authorization = authorization;
        this.contentType = contentType;
        this.body = body;
    }

    @Override
    public Delivery door() {
        return Delivery.PUSH;
    }

    @Override
    public Token open(@Nullable Secret requiredAuthorization) {
        if (requiredAuthorization != null && !requiredAuthorization.matches(authorization)) {
            throw Refusal.of(
                    ErrorCode.AUTHENTICATION_FAILED,
                    "Authorization",
                    "the stream's value",
                    authorization == null ? "none" : "another");
        }
        if (body.length > Token.MAX_BYTES) {
            throw Token.tooLarge(body.length);
        }
        if (contentType == null || !contentType.replaceFirst(";.*", "").strip().equalsIgnoreCase(MEDIA_TYPE)) {
            throw Refusal.of(
                    ErrorCode.INVALID_REQUEST,
                    "Content-Type",
                    Text.quoted(MEDIA_TYPE),
                    contentType == null ? "none" : Text.quoted(contentType));
        }
        Token token = Token.parse(new String(body, UTF_8));
        claimedId = Json.text(token.claims(), "jti");
        return token;
    }

    @Override
    public @Nullable String claimedId() {
        return claimedId;
    }
}
