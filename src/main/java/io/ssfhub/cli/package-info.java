/** The commands, and what they do before the application starts. */
@NullMarked
package io.ssfhub.cli;

import org.jspecify.annotations.NullMarked;
