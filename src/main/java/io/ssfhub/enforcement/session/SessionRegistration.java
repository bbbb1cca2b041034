package io.ssfhub.enforcement.session;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Timestamps;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.platform.config.HubConfig;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An application's request to register a session.
 *
 * @param values the identifier values under which facts about the session can be stored
 * @param hasAuthTime whether the claims include {@code auth_time}; only that claim can prove a later sign-in,
 *     because {@code iat} also changes on a token refresh
 */
public record SessionRegistration(
        UUID id,
        String application,
        @Nullable String key,
        ObjectNode claims,
        Set<String> values,
        Instant signedInAt,
        boolean hasAuthTime,
        Instant expiresAt) {
    private static final int MAX_KEY_LENGTH = 512;
    private static final int MAX_CLAIMS_BYTES = 16 * 1024;
    private static final Duration FALLBACK_LIFETIME = Duration.ofDays(365);

    /**
     * Validates the fields of a request.
     *
     * @throws InvalidFieldException if a field is missing or invalid
     */
    public static SessionRegistration read(
            String application,
            @Nullable String key,
            JsonNode sent,
            @Nullable JsonNode expiry,
            DecisionService decisions,
            HubConfig config,
            Instant now) {

        TokenClaims token = decisions.read(sent, "claims").requireIdentifier("claims");
        ObjectNode claims = decisions.mappingFor(sent).identifyingClaims(sent);
        // Remember that an email address or phone number is unverified. An event about it still ends this session, but
        // it is not linked to the user's id.
        Stream.of("email_verified", "phone_number_verified")
                .filter(name -> sent.path(name).asText().equalsIgnoreCase("false"))
                .forEach(name -> claims.put(name, false));
        if (Json.bytes(claims).length > MAX_CLAIMS_BYTES) {
            throw new InvalidFieldException(
                    "claims", "expected identifiers of at most " + MAX_CLAIMS_BYTES + " bytes in all");
        }
        if (token.issuer() == null && !token.ids(SubjectPart.USER).isEmpty()) {
            throw new InvalidFieldException(
                    "claims.iss", "is missing; expected the issuer under whom the user has this id");
        }

        if (key != null && key.length() > MAX_KEY_LENGTH) {
            throw new InvalidFieldException("key", "expected at most " + MAX_KEY_LENGTH + " characters");
        }
        Instant signedInAt = requireNonNullElse(token.signedInAt(now), now).truncatedTo(ChronoUnit.SECONDS);
        boolean hasAuthTime = token.authTime() != null;
        if (signedInAt.isAfter(now.plus(config.clockSkew()))) {
            throw new InvalidFieldException(hasAuthTime ? "claims.auth_time" : "claims.iat", "lies in the future");
        }
        Duration lifetime = config.check().signInLife().isZero()
                ? FALLBACK_LIFETIME
                : config.check().signInLife();
        Instant expiresAt = expiry != null ? Timestamps.readAnyForm(expiry) : signedInAt.plus(lifetime);
        if (expiresAt == null) {
            throw new InvalidFieldException(
                    "expires_at", "expected seconds since 1970, or a time such as 2026-01-05T10:00:00Z");
        }
        return new SessionRegistration(
                id(application, key, token),
                application,
                key,
                claims,
                token.values(),
                signedInAt,
                hasAuthTime,
                Collections.min(List.of(expiresAt, signedInAt.plus(lifetime))));
    }

    /**
     * Derives the session id. The same key or session claim always gives the same id, so a registration can be
     * repeated. Without either, the id is random.
     */
    private static UUID id(String application, @Nullable String key, TokenClaims token) {
        if (key != null) {
            return Digest.uuid(application, key);
        }
        List<String> sessions = token.ids(SubjectPart.SESSION);
        return sessions.isEmpty()
                ? UUID.randomUUID()
                : Digest.uuid(application, String.valueOf(token.issuer()), sessions.get(0));
    }
}
