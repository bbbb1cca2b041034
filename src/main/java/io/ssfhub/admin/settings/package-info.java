/** What the five kinds of named settings have in common, and the catalog of their fields. */
@NullMarked
package io.ssfhub.admin.settings;

import org.jspecify.annotations.NullMarked;
