package io.ssfhub.admin.sessions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.enforcement.session.RegisteredSession;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A registered session. {@code reason} says why the hub ended it. */
public record SessionReport(
        UUID id,
        String application,
        @Nullable String key,
        SessionState state,
        Instant signedInAt,
        Instant registeredAt,
        Instant expiresAt,
        @Nullable Instant endedAt,
        Decision.@Nullable Reason reason,
        ObjectNode claims) {

    public enum SessionState {
        ACTIVE,
        ENDED,
        EXPIRED
    }

    public static SessionReport of(RegisteredSession session, Instant now) {
        RegisteredSession.End end = session.end();
        return new SessionReport(
                session.id(),
                session.application(),
                session.key(),
                end != null
                        ? SessionState.ENDED
                        : session.expiresAt().isAfter(now) ? SessionState.ACTIVE : SessionState.EXPIRED,
                session.signedInAt(),
                session.registeredAt(),
                session.expiresAt(),
                end == null ? null : end.at(),
                end == null ? null : end.reason(),
                session.claims());
    }
}
