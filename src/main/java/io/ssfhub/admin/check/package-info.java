/** Explains the decision on a token to an operator. */
@NullMarked
package io.ssfhub.admin.check;

import org.jspecify.annotations.NullMarked;
