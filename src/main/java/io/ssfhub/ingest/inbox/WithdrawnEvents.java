package io.ssfhub.ingest.inbox;

/** Says which events have been withdrawn. The area that owns the table of withdrawals implements it. */
public interface WithdrawnEvents {
    /** Returns an SQL condition on the row of {@code event} that has this alias. */
    String condition(String alias);
}
