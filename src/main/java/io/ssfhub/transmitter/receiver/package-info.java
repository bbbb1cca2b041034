/** The receivers that an operator has registered, what they may get, and how they authenticate. */
@NullMarked
package io.ssfhub.transmitter.receiver;

import org.jspecify.annotations.NullMarked;
