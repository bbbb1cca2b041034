package io.ssfhub.transmitter.delivery;

import io.ssfhub.core.event.SecurityEvent;
import java.util.UUID;

/**
 * A delivery that waits on a stream.
 *
 * @param id the delivery's ID, which is also the SET's {@code jti}
 * @param needsStrictOrder whether it is about the stream itself, or was held while the stream was paused
 * @param wasJustSent whether a poll has returned it so recently that its acknowledgement may still be on the way
 */
record PendingSet(UUID id, SecurityEvent event, boolean needsStrictOrder, boolean wasJustSent) {}
