package io.ssfhub.core.decision;

/** Why the hub could not fully judge a token that nothing denies. */
public enum Caveat {
    /**
     * The token has no known {@code auth_time} and was issued after a revocation of its user. It may be a refresh of a
     * revoked sign-in.
     */
    NO_SIGN_IN_TIME(Decision.Code.NO_SIGN_IN_TIME),
    /** The token names no user, and its session is unknown, so no event about a user could match. */
    NO_USER(Decision.Code.NO_USER),
    /** A device of this user is blocked or risky, and the token does not say which device it is from. */
    NO_DEVICE(Decision.Code.NO_DEVICE),
    /** Some events name their user only by address, and no address of this user is known. */
    NO_ADDRESS(Decision.Code.NO_ADDRESS);

    private final Decision.Code code;

    Caveat(Decision.Code code) {
        this.code = code;
    }

    /** Returns the reason that a policy gives when it denies on this caveat. */
    public Decision.Code code() {
        return code;
    }
}
