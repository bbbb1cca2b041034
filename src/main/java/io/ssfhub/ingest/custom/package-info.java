/** Plain JSON from senders without SSF, made into events by the source's template. */
@NullMarked
package io.ssfhub.ingest.custom;

import org.jspecify.annotations.NullMarked;
