package io.ssfhub.admin.check;

import io.ssfhub.core.decision.Decision;

/** Says in a sentence what each reason and caveat means. */
public final class Explanations {
    private Explanations() {}

    public static String of(Decision.Code code) {
        return switch (code) {
            case REVOKED -> "This sign-in was revoked. The user must sign in again.";
            case STALE -> "The user's claims changed after the token was issued. A refreshed token passes.";
            case SIGN_IN_TOO_OLD -> "The sign-in is older than the sign-in lifetime. The user must sign in again.";
            case ACCOUNT_BLOCKED -> "The account is blocked. New sign-ins are denied too.";
            case DEVICE_BLOCKED -> "The device is blocked.";
            case RISK_TOO_HIGH -> "The risk is higher than the policy allows.";
            case STATE_TOO_STALE -> "This replica is too far behind to decide, and the hub is set to deny then.";
            case NO_SIGN_IN_TIME ->
                "The user has a revocation, and the token has no known sign-in time. It may be a refresh of a revoked"
                        + " sign-in. Add auth_time at the provider, or add a logout action.";
            case NO_USER -> "The token names no user, so no event about a user can match it.";
            case NO_DEVICE -> "A device of this user is blocked or risky, and the token names no device.";
            case NO_ADDRESS -> "Some events name users only by email address, and the hub knows none for this user.";
        };
    }
}
