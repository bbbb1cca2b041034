/**
 * Gets events to the streams. {@link FanOut} adds a delivery for each event and stream to {@link StreamDeliveries}.
 * {@link PushDispatcher} and {@link PollService} take them from there, and {@link SetSigner} turns each into a SET.
 * {@link Backlogs} drops what has waited too long.
 */
@NullMarked
package io.ssfhub.transmitter.delivery;

import org.jspecify.annotations.NullMarked;
