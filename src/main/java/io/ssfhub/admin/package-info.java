/**
 * The operator interfaces: the admin API, its authentication, the audit trail and the console. Start reading at
 * {@link io.ssfhub.admin.sources.SourceService}.
 */
@NullMarked
package io.ssfhub.admin;

import org.jspecify.annotations.NullMarked;
