package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Digest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One event from the {@code events} claim of a verified SET, together with the policy that was applied on receipt.
 *
 * @param subject null only for stream control events and events of unknown types
 * @param allSessions whether to ignore the session in the subject, so that the effect applies to the whole user
 * @param tokenIssuers additional issuers whose access tokens use the same subject IDs as the source
 * @param set the signed SET, kept for auditing
 * @param appliesDeviceSignalsToUser whether a device's compliance and risk also apply to the device's user
 * @param clockMargin how far the sender's clock may be behind the clocks of the token issuers
 * @param isFromThirdParty whether the sender only uses the issuer's IDs, as the sender of custom JSON may
 */
public record SecurityEvent(
        UUID id,
        String source,
        String issuer,
        String jti,
        @Nullable String txn,
        String type,
        @Nullable Subject subject,
        Effect effect,
        boolean observeOnly,
        boolean allSessions,
        List<String> tokenIssuers,
        Instant occurredAt,
        Instant issuedAt,
        Instant receivedAt,
        ObjectNode data,
        @Nullable String set,
        boolean appliesDeviceSignalsToUser,
        Duration clockMargin,
        boolean isFromThirdParty) {

    /** Creates an event of a source that has the default settings for device signals and for its clock. */
    public SecurityEvent(
            UUID id,
            String source,
            String issuer,
            String jti,
            @Nullable String txn,
            String type,
            @Nullable Subject subject,
            Effect effect,
            boolean observeOnly,
            boolean allSessions,
            List<String> tokenIssuers,
            Instant occurredAt,
            Instant issuedAt,
            Instant receivedAt,
            ObjectNode data,
            @Nullable String set) {
        this(
                id,
                source,
                issuer,
                jti,
                txn,
                type,
                subject,
                effect,
                observeOnly,
                allSessions,
                tokenIssuers,
                occurredAt,
                issuedAt,
                receivedAt,
                data,
                set,
                false,
                Duration.ZERO,
                false);
    }

    /** The source name of events that operators create manually. No configured source can have this name. */
    public static final String OPERATOR = "_operator";

    /** Creates an event that the hub itself reports, at the given time and with a random {@code jti}. */
    public static SecurityEvent ofHub(
            String source,
            String issuer,
            String type,
            Subject subject,
            Effect effect,
            boolean observeOnly,
            ObjectNode data,
            Instant now) {
        String jti = UUID.randomUUID().toString();
        return new SecurityEvent(
                idOf(source, jti, type),
                source,
                issuer,
                jti,
                null,
                type,
                subject,
                effect,
                observeOnly,
                false,
                List.of(),
                now,
                now,
                now,
                data,
                null);
    }

    public static UUID idOf(String source, String jti, String type) {
        return Digest.uuid(source, jti, type);
    }

    public String subjectKey() {
        return subject == null ? "source:" + source : subject.key(issuer);
    }

    /**
     * Returns the time at which the event takes effect. This time is never later than the SET's {@code iat} plus the
     * clock margin, and never later than the event's arrival, so that a timestamp in the future cannot lock a user out.
     */
    public Instant effectiveAt() {
        Instant corrected = statedAt().plus(clockMargin);
        return corrected.isAfter(receivedAt) ? receivedAt : corrected;
    }

    /** Returns the time by the sender's own clock. It orders one sender's events, however late each of them arrives. */
    public Instant statedAt() {
        return occurredAt.isAfter(issuedAt) ? issuedAt : occurredAt;
    }

    @Override
    public String toString() {
        return "event " + id;
    }
}
