/** The consumer that turns events into risk levels. */
@NullMarked
package io.ssfhub.risk;

import org.jspecify.annotations.NullMarked;
