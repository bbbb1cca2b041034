/** The API through which applications register sessions, and operators read them. */
@NullMarked
package io.ssfhub.admin.sessions;

import org.jspecify.annotations.NullMarked;
