/** What commands read and print: arguments, files, JSON text and tables. */
@NullMarked
package io.ssfhub.cli.terminal;

import org.jspecify.annotations.NullMarked;
