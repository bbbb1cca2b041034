package io.ssfhub.check;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.config.InvalidFieldException;
import io.ssfhub.event.Identifier;
import io.ssfhub.event.Json;
import io.ssfhub.event.Role;
import io.ssfhub.event.Timestamps;
import java.time.Instant;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a token says of itself, as far as the decision needs it.
 *
 * @param issuer null when the caller did not say, and ids are then compared under any issuer
 * @param ids by what they identify
 * @param signedInAt {@code auth_time}, else {@code iat}
 */
record TokenClaims(
        @Nullable String issuer,
        Map<Role, List<String>> ids,
        @Nullable String email,
        @Nullable String phoneNumber,
        @Nullable String jti,
        @Nullable Instant issuedAt,
        @Nullable Instant signedInAt) {

    private static final Map<Role, List<String>> CLAIMS = Map.of(
            Role.USER, List.of("sub"),
            Role.SESSION, List.of("sid"),
            Role.DEVICE, List.of("device_id"),
            Role.TENANT, List.of("tenant", "tenant_id", "tid"),
            Role.GROUP, List.of("groups"),
            Role.ORG_UNIT, List.of("org_unit"),
            Role.APPLICATION, List.of("client_id", "azp"));

    /** A claim of the wrong type is an error, since passing over it would allow what should be denied. */
    static TokenClaims read(JsonNode claims) {
        if (!claims.isObject()) {
            throw new InvalidFieldException("claims", "expected an object with the token's claims");
        }
        Map<Role, List<String>> ids = new EnumMap<>(Role.class);
        CLAIMS.forEach((role, names) -> ids.put(
                role,
                names.stream()
                        .flatMap(name -> role.isBroad() ? several(claims, name) : Stream.ofNullable(one(claims, name)))
                        .toList()));
        String issuer = one(claims, "iss");
        String email = one(claims, "email");
        String phoneNumber = one(claims, "phone_number");
        Instant issuedAt = time(claims, "iat");
        Instant signedInAt = time(claims, "auth_time");
        TokenClaims read = new TokenClaims(
                issuer == null ? null : Identifier.comparableIssuer(issuer),
                ids,
                email == null ? null : Identifier.comparableValue(Identifier.Kind.EMAIL, email),
                phoneNumber == null ? null : Identifier.comparableValue(Identifier.Kind.PHONE_NUMBER, phoneNumber),
                one(claims, "jti"),
                issuedAt,
                signedInAt == null ? issuedAt : signedInAt);
        if (read.values().isEmpty()) {
            throw new InvalidFieldException(
                    "claims", "expected at least one of sub, email, phone_number, sid, jti and device_id");
        }
        return read;
    }

    private static @Nullable String one(JsonNode claims, String name) {
        JsonNode value = claims.path(name);
        if (claims.hasNonNull(name) && !value.isTextual() && !value.isIntegralNumber()) {
            throw new InvalidFieldException(
                    "claims." + name, "expected text, found a JSON " + Json.label(value.getNodeType()));
        }
        return value.asText("").isBlank() ? null : value.asText();
    }

    /** Issuers give these claims many shapes, and most tokens are checked for none of them, so no shape is an error. */
    private static Stream<String> several(JsonNode claims, String name) {
        JsonNode value = claims.path(name);
        return (value.isArray() ? value.valueStream() : Stream.of(value))
                .filter(id -> id.isTextual() || id.isIntegralNumber())
                .map(JsonNode::asText);
    }

    private static @Nullable Instant time(JsonNode claims, String name) {
        JsonNode value = claims.path(name);
        Instant time = value.isNumber() && value.asDouble() == 0 ? Instant.EPOCH : Timestamps.read(value);
        if (time == null && claims.hasNonNull(name)) {
            throw new InvalidFieldException("claims." + name, "expected a number of seconds since 1970");
        }
        return time;
    }

    List<String> ids(Role role) {
        return ids.getOrDefault(role, List.of());
    }

    /** Many issuers put the user's address into {@code sub}. */
    @Nullable
    String subAsEmail() {
        return ids(Role.USER).stream()
                .filter(sub -> sub.contains("@"))
                .map(sub -> Identifier.comparableValue(Identifier.Kind.EMAIL, sub))
                .findFirst()
                .orElse(null);
    }

    /** Everything under which a fact about this token can be filed. */
    Set<String> values() {
        Set<String> values = new HashSet<>();
        ids.values().forEach(values::addAll);
        Stream.of(email, subAsEmail(), phoneNumber, jti)
                .filter(Objects::nonNull)
                .forEach(values::add);
        return values;
    }
}
