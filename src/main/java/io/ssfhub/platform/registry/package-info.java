/** Named settings that come from the configuration file or the API, and that every replica holds in memory. */
@NullMarked
package io.ssfhub.platform.registry;

import org.jspecify.annotations.NullMarked;
