package io.ssfhub.source.stream;

import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.httpclient.StepFailedException.Report;
import io.ssfhub.source.settings.Source;
import io.ssfhub.validation.token.Trait;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The stored state of a source's stream, which all replicas share.
 *
 * @param secret the secret from which the push credential and verification states are derived
 * @param applied the stream in use; null while there is none
 * @param since when the latest stream was created or adopted; null if the source never had a stream
 */
public record StreamRecord(
        Secret secret,
        @Nullable Applied applied,
        @Nullable Instant since,
        StreamStatus status,
        Verification verification,
        @Nullable Report failure,
        @Nullable Report pollFailure) {

    /**
     * The stream's configuration after the hub last changed or read it.
     *
     * @param requestDigest a digest of the {@link StreamRequest} that the source's settings produced at the last change
     */
    public record Applied(StreamConfiguration stream, UUID requestDigest, List<String> eventsRequested) {}

    /**
     * The progress of stream verification.
     *
     * @param attemptedAt the time of the last verification request, whether or not it succeeded
     * @param requestedAt the time of the last request that the transmitter accepted
     * @param waitingSince the time of the first accepted request since the last verification event arrived
     */
    public record Verification(
            @Nullable Instant attemptedAt,
            @Nullable Instant requestedAt,
            @Nullable Instant waitingSince,
            @Nullable Instant verifiedAt) {
        Instant nextAllowedAt(Duration minInterval) {
            return attemptedAt == null ? Instant.EPOCH : attemptedAt.plus(minInterval);
        }

        boolean lastAttemptFailed() {
            return attemptedAt != null && !attemptedAt.equals(requestedAt);
        }

        public boolean isOutstanding() {
            return waitingSince != null && (verifiedAt == null || verifiedAt.isBefore(waitingSince));
        }
    }

    public @Nullable StreamConfiguration stream() {
        return applied == null ? null : applied.stream();
    }

    /** Returns the {@code Authorization} value that each push must have, or null if none is required. */
    public @Nullable Secret pushAuthorization(Source source) {
        boolean isGenerated = source.pushAuthorization() == null
                && source.pushOAuth() == null
                && !source.profile().has(Trait.PUSH_CREDENTIAL_NOT_GENERATED)
                && !source.stream().requestChanges().omitsPushCredential();
        return isGenerated ? new Secret("Bearer " + secret.derive("push").value()) : source.pushAuthorization();
    }
}
