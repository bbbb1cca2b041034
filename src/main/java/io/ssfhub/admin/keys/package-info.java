/** The admin API for the hub's own keys. */
@NullMarked
package io.ssfhub.admin.keys;

import org.jspecify.annotations.NullMarked;
