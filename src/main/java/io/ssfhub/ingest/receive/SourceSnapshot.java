package io.ssfhub.ingest.receive;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.oauth.PushTokenVerifier;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.stream.ManagedStream;
import io.ssfhub.source.stream.StreamConfiguration;
import io.ssfhub.source.stream.StreamRecord;
import io.ssfhub.validation.token.ErrorCode;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.ParsedJwt;
import io.ssfhub.validation.token.ValidationCheck;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A source's settings and its stream record, as they were known at one moment. */
public record SourceSnapshot(
        SourceConnection connection, @Nullable StreamRecord record) {
    static Uni<SourceSnapshot> fresh(SourceConnection connection) {
        ManagedStream stream = connection.stream();
        return stream == null
                ? Unis.now(new SourceSnapshot(connection, null))
                : stream.record().fresh().map(known -> new SourceSnapshot(connection, known.orElse(null)));
    }

    public Source source() {
        return connection.source();
    }

    @Nullable
    StreamConfiguration stream() {
        return record == null ? null : record.stream();
    }

    boolean awaitsStream() {
        return source().hasManagedStream() && stream() == null;
    }

    /**
     * Returns whether the message can be judged although the stream is not known yet. Some transmitters push a
     * verification event before they answer the create request, and drop the stream unless it is accepted. Any other
     * SET is deferred, because its audience and its push credential may be those of a stream that the hub will adopt.
     */
    boolean isEarlyVerification(InboundMessage message) {
        String token = message.token();
        if (record == null
                || token == null
                || source().delivery() != DeliveryMethod.PUSH
                || (source().audiences().isEmpty() && !authenticatesSender())) {
            return false;
        }
        try {
            JsonNode events = ParsedJwt.parse(token).claims().path("events");
            return events.size() == 1
                    && events.propertyStream()
                            .anyMatch(event -> EventType.ofUri(event.getKey()) == EventType.VERIFICATION);
        } catch (InvalidSetException e) {
            return false;
        }
    }

    List<String> streamAudiences() {
        StreamConfiguration stream = stream();
        return stream == null ? List.of() : stream.audiences();
    }

    /**
     * Returns the audiences that the SET may have besides the configured ones. If there is neither a stream nor a
     * configured audience, an early verification event may have any: its push credential shows whom it is meant for.
     */
    List<String> audiencesFor(ParsedJwt token) {
        return awaitsStream() && source().audiences().isEmpty()
                ? Json.texts(token.claims().path("aud"))
                : streamAudiences();
    }

    boolean isSameAs(SourceSnapshot other) {
        return connection.equals(other.connection) && Objects.equals(stream(), other.stream());
    }

    /**
     * Checks the {@code Authorization} header of a request, if the source requires one.
     *
     * @throws InvalidSetException if the header is missing or does not have the required value
     */
    public void requireAuthorization(@Nullable String sent) {
        Secret required = pushAuthorization();
        if (required != null && !required.matches(sent)) {
            throw InvalidSetException.of(
                    ErrorCode.AUTHENTICATION_FAILED,
                    ValidationCheck.AUTHORIZATION,
                    "the source's value",
                    sent == null ? "none" : "another");
        }
    }

    /** Checks the {@code Authorization} header of a push: its access token, or else its fixed value. */
    public Uni<Void> authenticatePush(@Nullable String sent) {
        PushTokenVerifier tokens = connection.pushTokens();
        return tokens == null ? Unis.done().invoke(() -> requireAuthorization(sent)) : tokens.verify(sent);
    }

    /** Returns whether a message whose {@code Authorization} header passed is known to come from the source. */
    boolean authenticatesSender() {
        return source().delivery() == DeliveryMethod.POLL
                || source().pushOAuth() != null
                || pushAuthorization() != null;
    }

    private @Nullable Secret pushAuthorization() {
        return record == null ? source().pushAuthorization() : record.pushAuthorization(source());
    }
}
