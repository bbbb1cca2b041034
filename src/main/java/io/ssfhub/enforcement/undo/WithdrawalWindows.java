package io.ssfhub.enforcement.undo;

import io.ssfhub.ingest.inbox.WithdrawnEvents;
import jakarta.inject.Singleton;

/** An event is withdrawn if its source and its time of arrival are in a stored withdrawal. */
@Singleton
final class WithdrawalWindows implements WithdrawnEvents {
    @Override
    public String condition(String alias) {
        return "exists (select from withdrawal where withdrawal.source = " + alias + ".source and " + alias
                + ".received_at between since and until)";
    }
}
