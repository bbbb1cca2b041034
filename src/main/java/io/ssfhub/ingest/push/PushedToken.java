package io.ssfhub.ingest.push;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.ingest.receive.InboundMessage;
import io.ssfhub.ingest.receive.SetIngest;
import io.ssfhub.ingest.receive.SourceSnapshot;
import io.ssfhub.platform.trace.Traces;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.validation.token.ErrorCode;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.ParsedJwt;
import io.ssfhub.validation.token.Profile;
import io.ssfhub.validation.token.Trait;
import io.ssfhub.validation.token.ValidationCheck;
import io.vertx.core.MultiMap;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A push request that carries one SET (RFC 8935 §2.1). */
final class PushedToken implements InboundMessage {
    private static final String MEDIA_TYPE = "application/secevent+jwt";
    private static final Pattern MEDIA_TYPE_PARAMETERS = Pattern.compile(";.*");

    private final SetIngest setIngest;
    private final MultiMap headers;
    private final byte[] body;
    private volatile @Nullable String claimedId;

    PushedToken(SetIngest setIngest, MultiMap headers, byte[] body) {
        this.setIngest = setIngest;
        this.headers = headers;
        this.body = body;
    }

    @Override
    public DeliveryMethod deliveryMethod() {
        return DeliveryMethod.PUSH;
    }

    @Override
    public Uni<?> ingest(SourceSnapshot snapshot, Instant now) {
        return snapshot.authenticatePush(headers.get(HttpHeaders.AUTHORIZATION))
                .chain(() -> ingestAuthenticated(snapshot, now));
    }

    private Uni<?> ingestAuthenticated(SourceSnapshot snapshot, Instant now) {
        if (body.length > ParsedJwt.MAX_BYTES) {
            throw ParsedJwt.tooLarge(body.length);
        }
        String sent = headers.get(HttpHeaders.CONTENT_TYPE);
        String type = sent == null
                ? ""
                : MEDIA_TYPE_PARAMETERS.matcher(sent).replaceFirst("").strip().toLowerCase(Locale.ROOT);
        if (!acceptsMediaType(snapshot.source().profile(), type)) {
            throw Profile.addProfileHint(
                    InvalidSetException.of(
                            ErrorCode.INVALID_REQUEST,
                            ValidationCheck.CONTENT_TYPE,
                            Text.quoted(MEDIA_TYPE),
                            sent == null ? "none" : Text.quoted(sent)),
                    other -> acceptsMediaType(other, type)
                            && (!type.equals(MediaType.APPLICATION_JSON) || tokenInJsonWrapper() != null));
        }
        String text = type.equals(MediaType.APPLICATION_JSON) ? tokenInJsonWrapper() : new String(body, UTF_8);
        if (text == null) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_REQUEST,
                    ValidationCheck.FORMAT,
                    "a JSON object with the token under 'payload'",
                    "another body");
        }
        return setIngest.ingest(
                snapshot,
                text,
                now,
                headers.get(Traces.TRACEPARENT),
                token -> claimedId = Json.text(token.claims(), "jti"));
    }

    private static boolean acceptsMediaType(Profile profile, String mediaType) {
        return mediaType.equals(MEDIA_TYPE)
                || (mediaType.equals("application/jwt") && profile.has(Trait.JWT_MEDIA_TYPE))
                || (mediaType.equals(MediaType.APPLICATION_JSON) && profile.has(Trait.JSON_WRAPPER));
    }

    private @Nullable String tokenInJsonWrapper() {
        try {
            return Json.text(Json.parseObject(body), "payload");
        } catch (MalformedException e) {
            return null;
        }
    }

    @Override
    public @Nullable String claimedId() {
        return claimedId;
    }

    @Override
    public @Nullable String token() {
        return body.length > ParsedJwt.MAX_BYTES
                ? null
                : Objects.requireNonNullElseGet(tokenInJsonWrapper(), () -> new String(body, UTF_8));
    }
}
