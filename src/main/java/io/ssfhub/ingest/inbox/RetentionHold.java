package io.ssfhub.ingest.inbox;

/** Keeps events past their retention period. The area that owns the table of deliveries implements it. */
public interface RetentionHold {
    /** Returns an SQL condition on a row of {@code event}, which is true while the event is still needed. */
    String condition();
}
