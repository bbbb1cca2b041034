/** The endpoints that receivers call: discovery, stream management (SSF 1.0 §8) and polling (RFC 8936). */
@NullMarked
package io.ssfhub.transmitter.api;

import org.jspecify.annotations.NullMarked;
