package io.ssfhub.admin.receivers;

import io.ssfhub.transmitter.stream.OutboundStream;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A receiver's stream as operators see it.
 *
 * @param action the name under which the stream's deliveries are listed
 * @param pushUrl without its query; null for a polled stream
 * @param failure why the latest push failed; null if it succeeded
 */
public record StreamReport(
        String streamId,
        String action,
        @Nullable String description,
        String delivery,
        @Nullable String pushUrl,
        List<String> eventsDelivered,
        OutboundStream.Status status,
        @Nullable String reason,
        boolean setByOperator,
        Instant createdAt,
        @Nullable Instant lastDeliveredAt,
        @Nullable String failure,
        long pending,
        long failed,
        long dropped) {}
