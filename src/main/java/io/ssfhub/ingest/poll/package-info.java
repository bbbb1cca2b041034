/** Poll delivery, RFC 8936. */
@NullMarked
package io.ssfhub.ingest.poll;

import org.jspecify.annotations.NullMarked;
