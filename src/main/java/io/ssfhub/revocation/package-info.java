/** The consumer that turns events into revocations and blocks. */
@NullMarked
package io.ssfhub.revocation;

import org.jspecify.annotations.NullMarked;
