package io.ssfhub.ingest.custom;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.core.json.Timestamps;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.source.settings.CustomJson.Signature;
import io.ssfhub.source.settings.Source;
import io.ssfhub.validation.token.ErrorCode;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.KeySet;
import io.ssfhub.validation.token.SetVerifier;
import io.ssfhub.validation.token.ValidationCheck;
import io.vertx.core.MultiMap;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.Collections;
import java.util.HexFormat;
import java.util.Locale;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Verifies the signature of a custom JSON request body. Verification fails with an {@link InvalidSetException} if the
 * signature is invalid. For a JWS, it fails with an {@link UnavailableException} if the keys cannot be fetched.
 */
final class BodySignatures {
    /** The allowed clock difference, in either direction. The Standard Webhooks libraries use the same value. */
    private static final long TOLERANCE_SECONDS = 300;

    private BodySignatures() {}

    /** Verifies the signature, if one is configured. Returns the payload of a JWS, or otherwise the body itself. */
    static Uni<byte[]> verify(@Nullable Signature signature, MultiMap headers, byte[] body, KeySet keys, Instant now) {
        if (signature instanceof Signature.Jws) {
            return SetVerifier.verifiedPayload(new String(body, UTF_8), keys);
        }
        if (signature instanceof Signature.Hmac hmac) {
            verifyHmac(hmac, headers, body);
        } else if (signature instanceof Signature.StandardWebhooks standard) {
            verifyStandardWebhook(standard, headers, body, now);
        }
        return Unis.now(body);
    }

    private static void verifyHmac(Signature.Hmac hmac, MultiMap headers, byte[] body) {
        byte[] mac = mac("Hmac" + hmac.hash().name(), hmac.secret().value().getBytes(UTF_8), body);
        String sent = requiredHeader(headers, hmac.header());
        String value =
                sent.startsWith(hmac.prefix()) ? sent.substring(hmac.prefix().length()) : "";
        if (!new Secret(HexFormat.of().formatHex(mac)).matches(value.toLowerCase(Locale.ROOT))
                && !base64(mac).matches(value)) {
            throw mismatch(hmac.header());
        }
    }

    private static void verifyStandardWebhook(
            Signature.StandardWebhooks standard, MultiMap headers, byte[] body, Instant now) {
        // Svix, from which the specification was derived, signs in the same way under its own header names.
        String prefix =
                headers.contains("svix-signature") && !headers.contains("webhook-signature") ? "svix-" : "webhook-";
        String timestamp = requiredHeader(headers, prefix + "timestamp");
        Secret expected = standard.key().sign(requiredHeader(headers, prefix + "id"), timestamp, body);
        // The header contains several signatures while the sender rotates its secret.
        if (Stream.of(requiredHeader(headers, prefix + "signature").split(" ")).noneMatch(expected::matches)) {
            throw mismatch(prefix + "signature");
        }
        if (!timestamp.matches("\\d{1,12}")
                || Math.abs(Long.parseLong(timestamp) - now.getEpochSecond()) > TOLERANCE_SECONDS) {
            throw InvalidSetException.ofHttpHeader(
                    ErrorCode.AUTHENTICATION_FAILED,
                    prefix + "timestamp",
                    "within five minutes of " + now.getEpochSecond(),
                    Text.quoted(timestamp));
        }
    }

    private static String requiredHeader(MultiMap headers, String name) {
        String value = headers.get(name);
        if (value == null) {
            throw InvalidSetException.ofHttpHeader(ErrorCode.AUTHENTICATION_FAILED, name, "this header", "none");
        }
        return value.strip();
    }

    private static InvalidSetException mismatch(String header) {
        return InvalidSetException.ofHttpHeader(
                ErrorCode.AUTHENTICATION_FAILED, header, "the body's signature under the source's secret", "another");
    }

    private static Secret base64(byte[] mac) {
        return new Secret(Base64.getEncoder().encodeToString(mac));
    }

    private static byte[] mac(String algorithm, byte[] key, byte[] body) {
        try {
            Mac mac = Mac.getInstance(algorithm);
            mac.init(new SecretKeySpec(key, algorithm));

            return mac.doFinal(body);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * Checks {@code iss}, {@code aud} and {@code exp} of a JWS payload against the source. The payload may be a JWT,
     * and the same keys may also sign JWTs that are meant for other recipients.
     */
    static void checkClaims(JsonNode payload, Source source, Instant now) {
        if (source.hasConfiguredIssuer()
                && payload.has("iss")
                && !source.issuer().equals(payload.get("iss").textValue())) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_ISSUER, ValidationCheck.ISS, Text.quoted(source.issuer()), payload.get("iss"));
        }
        if (!source.audiences().isEmpty()
                && Collections.disjoint(source.audiences(), Json.texts(payload.path("aud")))) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_AUDIENCE,
                    ValidationCheck.AUD,
                    Text.quoted(String.join(", ", source.audiences())),
                    payload.path("aud"));
        }
        Instant expiry = Timestamps.read(payload.path("exp"));
        if (expiry != null && expiry.plusSeconds(TOLERANCE_SECONDS).isBefore(now)) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_REQUEST, ValidationCheck.EXP, "a time that has not passed", expiry.toString());
        }
    }
}
