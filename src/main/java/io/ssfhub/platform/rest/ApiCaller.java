package io.ssfhub.platform.rest;

import java.security.Principal;
import java.util.Set;

/**
 * The caller of an API request.
 *
 * @param issuers the normalized issuers for which the caller's API token is trusted; empty if it names none
 */
public record ApiCaller(String name, Set<String> issuers) implements Principal {

    public static Set<String> issuersOf(Principal principal) {
        return principal instanceof ApiCaller caller ? caller.issuers() : Set.of();
    }

    @Override
    public String getName() {
        return name;
    }
}
