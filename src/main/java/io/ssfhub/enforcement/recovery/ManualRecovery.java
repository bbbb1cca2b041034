package io.ssfhub.enforcement.recovery;

import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.enforcement.undo.Withdrawals;
import io.ssfhub.ingest.inbox.EventReplay;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.Requests;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fills the database from Kafka when an operator asks for it, one page at a time. */
@Singleton
public final class ManualRecovery {
    private static final int RECORDS_PER_PAGE = 10_000;

    /** The numbers of events and withdrawals that the database lacked. */
    public record Recovered(
            long events,
            long withdrawals,
            List<String> warnings,
            @Nullable String nextCursor) {}

    /** The cursor includes the end of the range, because the recovery itself adds records to the topic. */
    private record Cursor(TopicOffsets from, TopicOffsets to) {
        static Cursor parse(String text) {
            String[] parts = text.split("/", -1);
            if (parts.length != 2) {
                throw new MalformedException("expected the next_cursor of an earlier answer");
            }
            return new Cursor(TopicOffsets.parse(parts[0]), TopicOffsets.parse(parts[1]));
        }

        String format() {
            return from.format() + "/" + to.format();
        }
    }

    private final EventRecovery recovery;
    private final EventReplay replay;
    private final Withdrawals withdrawals;

    ManualRecovery(EventRecovery recovery, EventReplay replay, Withdrawals withdrawals) {
        this.recovery = recovery;
        this.replay = replay;
        this.withdrawals = withdrawals;
    }

    public Uni<Recovered> recover(Instant since, @Nullable String nextCursor) {
        Cursor cursor = nextCursor == null ? null : Requests.field("cursor", nextCursor, Cursor::parse);
        return Unis.onWorker(() -> recoverPage(since, cursor)).invoke(withdrawals::completeRestored);
    }

    /** The range may reach far back, so the events that the database has are only replayed, which fires no action. */
    private Recovered recoverPage(Instant since, @Nullable Cursor cursor) {
        TopicOffsets ends = recovery.endOffsets();
        TopicOffsets start = recovery.offsetsAt(since, ends);
        Cursor page = requireNonNullElse(cursor, new Cursor(start, ends));
        EventRecovery.Result result = recovery.recover(
                new EventRecovery.Range(start, page.from(), page.to(), RECORDS_PER_PAGE), replay::publish);
        return new Recovered(
                result.events(),
                result.withdrawals(),
                result.warnings(),
                result.reached().hasReached(page.to()) ? null : new Cursor(result.reached(), page.to()).format());
    }
}
