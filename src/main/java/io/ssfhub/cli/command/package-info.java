/**
 * The commands that call a running hub. Start reading at {@link io.ssfhub.cli.command.HubCommand}.
 *
 * <p>{@code bin/ssf-hub} runs them without Quarkus, with only picocli and Jackson on the class path, so that they start
 * quickly. They must not use another library.
 */
@NullMarked
package io.ssfhub.cli.command;

import org.jspecify.annotations.NullMarked;
