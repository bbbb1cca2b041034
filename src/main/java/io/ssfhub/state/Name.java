package io.ssfhub.state;

import io.ssfhub.event.Identifier;
import io.ssfhub.event.Role;

/** One identifier of a principal, and what it identifies. */
public record Name(Role role, Identifier identifier) {}
