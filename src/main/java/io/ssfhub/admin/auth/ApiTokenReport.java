package io.ssfhub.admin.auth;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An API token as operators see it.
 *
 * @param token the secret value, only in the response that created it
 */
public record ApiTokenReport(
        UUID id,
        String name,
        String role,
        String createdBy,
        Instant createdAt,
        @Nullable Instant expiresAt,
        List<String> issuers,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String token) {
    @Override
    public String toString() {
        return "API token " + id;
    }
}
