/** The receivers' streams and subjects, and how they are stored. */
@NullMarked
package io.ssfhub.transmitter.stream;

import org.jspecify.annotations.NullMarked;
