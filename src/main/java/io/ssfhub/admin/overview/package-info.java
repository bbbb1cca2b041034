/** The admin API for the hub's health, and for what its setup still lacks. */
@NullMarked
package io.ssfhub.admin.overview;

import org.jspecify.annotations.NullMarked;
