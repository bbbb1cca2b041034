package io.ssfhub.admin.console;

/** A confirmation that the next page shows. The cookie that carries it holds the constant's name, never the text. */
enum Notice {
    SAVED("Saved."),
    DELETED("Deleted."),
    ASKED("The transmitter has accepted the request."),
    REVOKED("Earlier sign-ins revoked."),
    BLOCKED("Blocked."),
    BLOCK_LIFTED("Block lifted."),
    RISK_LIFTED("Risk level cleared."),
    RECYCLED("The new owner is recorded."),
    ACCEPTED("Validated again, and accepted."),
    QUEUED("Queued."),
    DROPPED("Dropped.");

    private final String text;

    Notice(String text) {
        this.text = text;
    }

    String text() {
        return text;
    }
}
