package io.ssfhub.transmitter.delivery;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.StrictEvent;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.SimpleSubject;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectFormat;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.ingest.inbox.DeliveryOnlyEvents;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Creates the events that the hub sends on one stream only: verification, stream-updated and test events. They are
 * stored as {@code observe_only} events, so they change nothing at the hub and reach no action and no other stream.
 */
@Singleton
public final class SingleStreamEvents {
    /** No configured source can have this name. */
    private static final String SOURCE = "_transmitter";

    private final StreamDeliveries deliveries;
    private final Clock clock;
    private final String issuer;

    SingleStreamEvents(StreamDeliveries deliveries, Clock clock, HubConfig config) {
        this.deliveries = deliveries;
        this.clock = clock;
        this.issuer = Urls.withoutTrailingSlash(config.publicUrl());
    }

    static boolean isOwn(SecurityEvent event) {
        return event.source().equals(SOURCE);
    }

    /** Converts one of these events. An event about the stream keeps the opaque subject that SSF requires. */
    static StrictEvent convert(SecurityEvent event) {
        EventType type = EventType.ofUri(event.type());
        return type != null && type.isStreamControl()
                ? new StrictEvent(
                        event.type(),
                        requireNonNull(event.subject()).write(),
                        event.data(),
                        event.id().toString())
                : StrictEvent.of(event, false).forInteropProfile(event);
    }

    /** SSF §8.1.4.1. */
    public Uni<UUID> addVerification(SqlClient transaction, OutboundStream stream, @Nullable String state) {
        ObjectNode data = Json.object().put("state", state).removeNulls();
        return add(
                transaction,
                stream,
                event(EventType.VERIFICATION.uri(), subjectOf(stream), data),
                StreamDeliveries.DUE_FIRST);
    }

    /** SSF §8.1.5. The stream must already have its new status. */
    public Uni<UUID> addStatusChange(SqlClient transaction, OutboundStream stream) {
        ObjectNode data = Json.object()
                .put("status", Json.label(stream.status()))
                .put("reason", stream.statusReason())
                .removeNulls();
        return add(
                transaction,
                stream,
                event(EventType.STREAM_UPDATED.uri(), subjectOf(stream), data),
                StreamDeliveries.DUE_IN_ANY_STATUS);
    }

    /** Adds an operator's test event, and returns its delivery's ID. */
    public Uni<UUID> addTest(
            SqlClient transaction, OutboundStream stream, String type, Subject subject, ObjectNode data) {
        SecurityEvent event = event(type, subject, data);
        try {
            convert(event);
        } catch (MalformedException e) {
            throw new InvalidFieldException("data", e.getMessage());
        }
        return add(transaction, stream, event, null);
    }

    private Uni<UUID> add(SqlClient transaction, OutboundStream stream, SecurityEvent event, @Nullable Instant dueAt) {
        UUID id = Digest.uuid(stream.id(), event.id().toString());
        return DeliveryOnlyEvents.store(transaction, event)
                .chain(() ->
                        deliveries.add(transaction, List.of(new StreamDeliveries.Addition(id, event, stream)), dueAt))
                .replaceWith(id);
    }

    private SecurityEvent event(String type, Subject subject, ObjectNode data) {
        return SecurityEvent.ofHub(SOURCE, issuer, type, subject, Effect.NONE, true, data, clock.instant());
    }

    private static Subject subjectOf(OutboundStream stream) {
        return Subject.read(new SimpleSubject.Known(SubjectFormat.OPAQUE, "", stream.id()).json(), "sub_id");
    }
}
