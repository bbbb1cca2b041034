/** The admin API for stored events and rejections, and for replaying and recovering events. */
@NullMarked
package io.ssfhub.admin.events;

import org.jspecify.annotations.NullMarked;
