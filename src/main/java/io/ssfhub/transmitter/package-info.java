/**
 * The hub as an SSF transmitter: receivers create their own streams, and get the hub's events by push or poll. Read
 * {@link io.ssfhub.transmitter.api.StreamManager} first, and then {@link io.ssfhub.transmitter.delivery.FanOut}.
 */
@NullMarked
package io.ssfhub.transmitter;

import org.jspecify.annotations.NullMarked;
