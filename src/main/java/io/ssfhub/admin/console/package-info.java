/** The web console. Its pages call the same services as the API, so the same validation, roles and auditing apply. */
@NullMarked
package io.ssfhub.admin.console;

import org.jspecify.annotations.NullMarked;
