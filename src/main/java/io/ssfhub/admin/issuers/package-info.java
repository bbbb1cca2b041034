/** The admin API for token issuers and policies. */
@NullMarked
package io.ssfhub.admin.issuers;

import org.jspecify.annotations.NullMarked;
