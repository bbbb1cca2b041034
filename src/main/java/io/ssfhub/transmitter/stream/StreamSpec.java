package io.ssfhub.transmitter.stream;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of a stream's configuration that the receiver supplies (SSF §8.1.1).
 *
 * @param eventsRequested null for every type that the receiver may get
 * @param push null for a stream that is polled
 */
public record StreamSpec(
        @Nullable String description,
        @Nullable List<String> eventsRequested,
        @Nullable PushEndpoint push) {}
