package io.ssfhub.validation.token;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.core.json.Timestamps;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Validates the claims of a SET whose signature has been verified. */
final class ClaimChecks {
    private static final int MAX_ID_LENGTH = VerifiedSet.MAX_ID_LENGTH;

    private ClaimChecks() {}

    static VerifiedSet apply(ParsedJwt token, SetExpectations expected, Instant now) {
        JsonNode claims = token.claims();
        issuer(claims, expected);
        audience(claims, expected);
        Instant issuedAt = issuedAt(claims, expected, now);
        String jti = tokenId(claims);
        noExpiry(claims, expected, now);
        notBefore(claims, expected, now);
        noSubjectClaim(claims, expected);
        return new VerifiedSet(
                token.compact(),
                expected.issuer(),
                jti,
                transaction(claims),
                issuedAt,
                EventChecks.apply(withoutIssuerAliases(claims, expected), expected, issuedAt));
    }

    /** Rewrites each alias in a subject's {@code iss} to the issuer, so that both spellings name the same subject. */
    private static JsonNode withoutIssuerAliases(JsonNode claims, SetExpectations expected) {
        if (expected.issuerAliases().isEmpty()) {
            return claims;
        }
        JsonNode copy = claims.deepCopy();
        for (JsonNode holder : copy.findParents("iss")) {
            if (expected.issuerAliases().contains(holder.get("iss").asText())) {
                ((ObjectNode) holder).put("iss", expected.issuer());
            }
        }
        return copy;
    }

    /** Checks that {@code iss} is exactly the issuer or an alias, including any trailing slash (SSF §4.1.6). */
    static void issuer(JsonNode claims, SetExpectations expected) {
        String issuer = claims.path("iss").textValue();
        if (issuer == null
                || !(expected.issuer().equals(issuer)
                        || expected.issuerAliases().contains(issuer))) {
            // RFC 8417 §2.2: a JWT without iss is not a SET, so it is an invalid request, not a wrong issuer.
            ErrorCode code = claims.hasNonNull("iss") ? ErrorCode.INVALID_ISSUER : ErrorCode.INVALID_REQUEST;
            throw InvalidSetException.of(code, ValidationCheck.ISS, Text.quoted(expected.issuer()), claims.path("iss"));
        }
    }

    /** Checks that {@code aud} contains one of the expected audiences (SSF §4.1.8). */
    static void audience(JsonNode claims, SetExpectations expected) {
        if (Json.texts(claims.path("aud")).stream().noneMatch(expected.audiences()::contains)) {
            String accepted =
                    expected.audiences().stream().sorted().map(Text::quoted).collect(Collectors.joining(" or "));
            throw InvalidSetException.of(ErrorCode.INVALID_AUDIENCE, ValidationCheck.AUD, accepted, claims.path("aud"));
        }
    }

    /**
     * Checks that {@code iat} is present and not in the future (RFC 8417 §2.2). A transmitter may queue events for
     * days, so the maximum age is not checked here. It depends on the event retention period.
     */
    static Instant issuedAt(JsonNode claims, SetExpectations expected, Instant now) {
        return notInTheFuture(claims, ValidationCheck.IAT, expected, now);
    }

    /** Checks that {@code nbf}, if present, is not in the future (RFC 7519 §4.1.5). */
    static void notBefore(JsonNode claims, SetExpectations expected, Instant now) {
        if (claims.hasNonNull("nbf") && claims.path("nbf").asDouble(1) != 0) {
            notInTheFuture(claims, ValidationCheck.NBF, expected, now);
        }
    }

    private static Instant notInTheFuture(
            JsonNode claims, ValidationCheck claim, SetExpectations expected, Instant now) {
        Instant time = time(claims, claim);
        Instant latest = now.plus(expected.clockSkew()).truncatedTo(ChronoUnit.SECONDS);
        if (time.isAfter(latest)) {
            throw InvalidSetException.of(ErrorCode.INVALID_REQUEST, claim, "a time up to " + latest, time.toString());
        }
        return time;
    }

    /** Checks and returns the required {@code jti} claim (RFC 8417 §2.2). */
    static String tokenId(JsonNode claims) {
        String jti = Json.text(claims, "jti");
        if (jti == null || jti.length() > MAX_ID_LENGTH) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_REQUEST,
                    ValidationCheck.JTI,
                    "text of 1 to " + MAX_ID_LENGTH + " characters",
                    claims.path("jti"));
        }
        return jti;
    }

    /**
     * Rejects {@code exp} unless the profile allows it (SSF §4.1.7). Forbidding the claim prevents a SET from being
     * mistaken for an access token or ID token, and the reverse.
     */
    static void noExpiry(JsonNode claims, SetExpectations expected, Instant now) {
        if (!claims.has("exp") || expected.profile().has(Trait.EXP_IGNORED)) {
            return;
        }
        if (!expected.profile().has(Trait.EXP_ENFORCED)) {
            throw InvalidSetException.of(ErrorCode.INVALID_REQUEST, ValidationCheck.EXP, "none", claims.path("exp"));
        }
        Instant expiry = time(claims, ValidationCheck.EXP);
        Instant earliest = now.minus(expected.clockSkew()).truncatedTo(ChronoUnit.SECONDS);
        if (expiry.isBefore(earliest)) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_REQUEST, ValidationCheck.EXP, "a time after " + earliest, expiry.toString());
        }
    }

    /** Rejects {@code sub} unless the profile allows it (SSF §4.1.2). */
    static void noSubjectClaim(JsonNode claims, SetExpectations expected) {
        if (claims.has("sub") && !expected.profile().has(Trait.SUB_IS_SUBJECT)) {
            throw InvalidSetException.of(ErrorCode.INVALID_REQUEST, ValidationCheck.SUB, "none", claims.path("sub"));
        }
    }

    /**
     * Checks and returns the optional {@code txn} claim (SSF §4.1.9). A number is accepted because earlier examples in
     * the specification used one. Kakao names the claim {@code txm}.
     */
    static @Nullable String transaction(JsonNode claims) {
        JsonNode txn = claims.has("txn") || !claims.path("txm").isTextual() ? claims.path("txn") : claims.path("txm");
        if (txn.isContainerNode() || txn.asText().length() > MAX_ID_LENGTH) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_REQUEST,
                    ValidationCheck.TXN,
                    "text of at most " + MAX_ID_LENGTH + " characters",
                    txn);
        }
        return txn.isMissingNode() || txn.isNull() ? null : txn.asText();
    }

    private static Instant time(JsonNode claims, ValidationCheck claim) {
        Instant time = Timestamps.read(claims.path(claim.label()));
        if (time == null) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_REQUEST, claim, "a number of seconds since 1970", claims.path(claim.label()));
        }
        return time;
    }
}
