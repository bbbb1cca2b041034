package io.ssfhub.enforcement.check;

import io.ssfhub.platform.rest.ApiCaller;
import io.ssfhub.platform.rest.ApiRoles;
import jakarta.ws.rs.core.SecurityContext;
import java.security.Principal;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What the hub may learn from the claims that a caller sends.
 *
 * @param issuers the issuers whose sessions the hub observes in this caller's checks
 * @param sendsRealTokens whether the claims count in the report on issuers; a viewer's do not
 */
public record CheckCaller(Set<String> issuers, boolean sendsRealTokens) {
    public static CheckCaller of(SecurityContext caller) {
        return of(caller.getUserPrincipal(), caller::isUserInRole);
    }

    public static CheckCaller of(Principal caller, Predicate<String> hasRole) {
        return new CheckCaller(
                ApiCaller.issuersOf(caller), hasRole.test(ApiRoles.CHECKER) || hasRole.test(ApiRoles.ADMIN));
    }
}
