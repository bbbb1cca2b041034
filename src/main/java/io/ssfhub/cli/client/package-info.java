/**
 * The client of the admin API: which hub to call, with which API token, and the HTTP calls. Start reading at
 * {@link io.ssfhub.cli.client.HubClient}.
 */
@NullMarked
package io.ssfhub.cli.client;

import org.jspecify.annotations.NullMarked;
