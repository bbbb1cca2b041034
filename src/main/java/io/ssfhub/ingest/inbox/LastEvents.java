package io.ssfhub.ingest.inbox;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.EventType;
import io.ssfhub.platform.database.Database;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Finds when each source last delivered an event. Sources without such an event are omitted from the results. */
@Singleton
public final class LastEvents {
    // "source between name and name" is on purpose. With "source = name", the planner may scan by time and read every
    // event for a source that has none.
    private static final String QUERY = """
            select name, received_at from unnest($1::text[]) name, lateral (
                select received_at from event where source between name and name and type not like all($2::text[])
                order by source desc, received_at desc limit 1) latest""";

    /** SSF's own events, and the verification events of earlier drafts. */
    private static final String[] STREAM_EVENT_PATTERNS = {
        "https://schemas.openid.net/secevent/%/event-type/verification", EventType.STREAM_UPDATED.uri(), "%#verify"
    };

    private final Database database;

    LastEvents(Database database) {
        this.database = database;
    }

    public Uni<Map<String, Instant>> ofAnyType(List<String> sources) {
        return find(sources, new String[0]);
    }

    /** Ignores verification and stream-updated events, which also arrive on a stream that delivers nothing else. */
    public Uni<Map<String, Instant>> aboutSubjects(List<String> sources) {
        return find(sources, STREAM_EVENT_PATTERNS);
    }

    private Uni<Map<String, Instant>> find(List<String> sources, String[] ignoredTypes) {
        return database.execute(QUERY, sources.toArray(String[]::new), ignoredTypes)
                .map(rows -> rows.stream()
                        .collect(Collectors.toMap(
                                row -> row.getString(0),
                                row -> row.getOffsetDateTime(1).toInstant())));
    }
}
