package io.ssfhub.cli.client;

/** Thrown when the hub cannot be reached or answers with an error. Only the message is reported. */
public final class HubException extends RuntimeException {
    /** The status when there was no response. */
    static final int NO_RESPONSE = 0;

    private static final long serialVersionUID = 1L;

    private final int status;

    HubException(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    public int status() {
        return status;
    }

    /** Returns true if the same request may succeed later. A proxy answers 502 or 504 while the hub restarts. */
    public boolean isTemporary() {
        return status == NO_RESPONSE || status == 429 || status >= 500;
    }
}
