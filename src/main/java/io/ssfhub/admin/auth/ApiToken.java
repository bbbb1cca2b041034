package io.ssfhub.admin.auth;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import io.ssfhub.platform.config.Secret;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The stored details of an API token. The secret value itself is not stored. */
@Entity
@Table(name = "api_token")
public class ApiToken extends PanacheEntityBase {
    @Id
    UUID id;

    /** The name of the token's user. It is not unique, so a replacement token can keep the same name. */
    String name;

    String role;

    /** The hash of the secret value. The value has 256 random bits, so a fast hash is safe. */
    String digest;

    @Column(name = "created_by")
    String createdBy;

    @Column(name = "created_at")
    Instant createdAt;

    @Column(name = "expires_at")
    @Nullable
    Instant expiresAt;

    String[] issuers;

    ApiTokenReport report(@Nullable Secret value) {
        return new ApiTokenReport(
                id,
                name,
                role,
                createdBy,
                createdAt,
                expiresAt,
                List.of(issuers),
                value == null ? null : value.value());
    }

    void change(String newRole, @Nullable Instant newExpiry, List<String> newIssuers) {
        role = newRole;
        expiresAt = newExpiry;
        issuers = newIssuers.toArray(String[]::new);
    }
}
