package io.ssfhub.source.stream;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.source.settings.Source;
import io.ssfhub.validation.token.ErrorCode;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.Trait;
import io.ssfhub.validation.token.ValidationCheck;
import io.ssfhub.validation.token.VerifiedSet;
import io.ssfhub.validation.token.VerifiedSet.Event;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Handles verification events (SSF §8.1.4.1) and stream-updated events (SSF §8.1.5) on a managed stream. */
@Singleton
public final class StreamEvents {
    private static final Duration UPDATE_TIMEOUT = Duration.ofSeconds(2);

    private final StreamStore store;
    private final Clock clock;

    StreamEvents(StreamStore store, Clock clock) {
        this.store = store;
        this.clock = clock;
    }

    /**
     * Checks the stream ID and verification state of a SET's stream events. Call this before storing the SET.
     *
     * @throws InvalidSetException if an event is about another stream or has a state that the hub did not create
     */
    public void check(Source source, StreamRecord record, VerifiedSet set) {
        for (Event event : set.events()) {
            EventType type = EventType.ofUri(event.type());
            if (type != null && type.isStreamControl() && !source.profile().has(Trait.ANY_STREAM_SUBJECT)) {
                checkStreamId(record.stream(), event.subject());
            }
            JsonNode state = event.data().path("state");
            if (type == EventType.VERIFICATION
                    && isPresent(state)
                    && VerificationState.requestedAt(record, state.asText()) == null) {
                throw InvalidSetException.of(
                        ErrorCode.INVALID_STATE, ValidationCheck.STATE, "none, or one that the hub sent", state);
            }
        }
    }

    private static boolean isPresent(JsonNode state) {
        return !state.isMissingNode() && !state.isNull() && !"".equals(state.textValue());
    }

    /** The stream is null for a verification event that arrives before the response to the create request. */
    private static void checkStreamId(@Nullable StreamConfiguration stream, @Nullable Subject subject) {
        if (subject == null || stream == null || stream.id().isEmpty()) {
            return;
        }
        // Keycloak's legacy format wraps every subject in a "user" member, even the subject that identifies a stream.
        JsonNode identifier = subject.json().has("user") ? subject.json().get("user") : subject.json();
        if (!identifier.path("format").asText().equals("opaque")
                || !identifier.path("id").asText().equals(stream.id())) {
            throw InvalidSetException.of(
                    ErrorCode.INVALID_REQUEST,
                    ValidationCheck.SUB_ID,
                    "the opaque id " + Text.quoted(stream.id()) + " of the stream",
                    subject.json());
        }
    }

    /**
     * Updates the stream record from a SET's stream events. Call this after storing the SET. The updates use the
     * timestamps in the SET, so a duplicate SET changes nothing.
     */
    public Uni<Void> updateStreamRecord(Source source, StreamRecord record, VerifiedSet set) {
        // iat has a precision of one second, so assume the end of that second, but no later than now.
        Instant issued = Collections.min(
                List.of(set.issuedAt().truncatedTo(ChronoUnit.SECONDS).plusMillis(999), clock.instant()));
        if (record.stream() == null
                || set.events().stream()
                        .map(event -> EventType.ofUri(event.type()))
                        .noneMatch(type -> type != null && type.isStreamControl())) {
            return Unis.done();
        }
        Uni<Void> updates = Unis.done();
        for (Event event : set.events()) {
            EventType type = EventType.ofUri(event.type());
            StreamStatus status = type == EventType.STREAM_UPDATED ? StreamStatus.parse(event.data()) : null;
            if (status != null) {
                updates = updates.chain(() -> store.recordStatus(source, status, issued));
            } else if (type == EventType.VERIFICATION) {
                Instant requestedAt = VerificationState.requestedAt(
                        record, event.data().path("state").asText());
                updates = updates.chain(() -> store.recordVerified(source, requireNonNullElse(requestedAt, issued)));
            }
        }
        // The event is already stored, so a slow or unavailable database must not fail the delivery. If this update is
        // lost, the supervisor reads the status and verifies the stream again later.
        return updates.ifNoItem()
                .after(UPDATE_TIMEOUT)
                .recoverWithUni(Unis.done())
                .onFailure(UnavailableException.class)
                .recoverWithNull();
    }
}
