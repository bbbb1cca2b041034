/** The admin API for actions and deliveries. */
@NullMarked
package io.ssfhub.admin.actions;

import org.jspecify.annotations.NullMarked;
