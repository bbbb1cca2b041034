/** The admin API for receivers and their streams. */
@NullMarked
package io.ssfhub.admin.receivers;

import org.jspecify.annotations.NullMarked;
