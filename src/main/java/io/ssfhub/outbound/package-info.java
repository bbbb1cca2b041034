/** The guarded HTTP client that the hub calls other parties with. */
@NullMarked
package io.ssfhub.outbound;

import org.jspecify.annotations.NullMarked;
