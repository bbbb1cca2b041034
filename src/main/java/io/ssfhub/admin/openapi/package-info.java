/** Completes the OpenAPI document that Quarkus generates from the REST resources. */
@NullMarked
package io.ssfhub.admin.openapi;

import org.jspecify.annotations.NullMarked;
