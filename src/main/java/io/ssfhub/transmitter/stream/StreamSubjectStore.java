package io.ssfhub.transmitter.stream;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.transmitter.receiver.Receiver;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * Stores the subjects that receivers have added to their streams and removed from them. A stream has every subject by
 * default. Of the entries that {@linkplain SubjectTerms match} an event, the latest decides.
 */
@Singleton
public final class StreamSubjectStore {
    private static final String PUT = """
        insert into receiver_subject (stream, terms, user_term, included)
        select $1::text, terms::bigint[], user_term, $4::boolean
        from unnest($2::text[], $3::bigint[]) entry (terms, user_term)
        on conflict (stream, terms) do update set included = excluded.included, number = excluded.number""";
    private static final String COUNT = """
        select count(*) from receiver_subject where stream in (select id from receiver_stream where receiver = $1)""";
    private static final String SELECT_REMOVED = Database.PLAN_EACH_TIME + """
        select event_id, stream from unnest($1::uuid[], $2::text[]) outgoing (event_id, event_terms), lateral (
            select distinct on (stream) stream, included from receiver_subject
            where terms[1] = any(event_terms::bigint[]) and terms <@ event_terms::bigint[]
            order by stream, number desc) latest
        where not included""";

    /** An event whose subject the receiver has removed from the stream. */
    public record Removed(UUID event, String stream) {}

    /**
     * Adds or removes a subject, without looking at whether it exists (SSF §9.1). The transaction must hold the
     * receiver's lock, and fails with status 403 if the receiver would pass its limit.
     */
    public Uni<Void> put(
            SqlClient transaction, Receiver receiver, OutboundStream stream, Subject subject, boolean included) {
        List<SubjectTerms.Combination> entries;
        try {
            entries = SubjectTerms.combinationsOf(subject);
        } catch (MalformedException e) {
            throw new InvalidFieldException("subject", e.getMessage());
        }
        int limit = receiver.limits().subjects();
        return transaction
                .preparedQuery(PUT)
                .execute(Database.tuple(
                        stream.id(),
                        entries.stream()
                                .map(entry -> arrayLiteral(entry.terms()))
                                .toArray(String[]::new),
                        entries.stream().map(SubjectTerms.Combination::userTerm).toArray(Long[]::new),
                        included))
                .chain(() -> transaction.preparedQuery(COUNT).execute(Database.tuple(receiver.name())))
                .invoke(count -> {
                    if (count.iterator().next().getLong(0) > limit) {
                        throw new ProblemException(
                                403,
                                "this receiver has reached its limit of " + limit + " added and removed subjects"
                                        + " (max_subjects); a stream has every subject by default");
                    }
                })
                .replaceWithVoid();
    }

    /** Returns the streams from which each event's outgoing subject has been removed. */
    public Uni<Set<Removed>> findRemoved(SqlClient transaction, Map<UUID, Subject> subjectsByEvent) {
        List<Map.Entry<UUID, Subject>> events = List.copyOf(subjectsByEvent.entrySet());
        return transaction
                .preparedQuery(SELECT_REMOVED)
                .execute(Database.tuple(
                        events.stream().map(Map.Entry::getKey).toArray(UUID[]::new),
                        events.stream()
                                .map(event -> arrayLiteral(SubjectTerms.ofEvent(event.getValue())))
                                .toArray(String[]::new)))
                .map(rows -> rows.stream()
                        .map(row -> new Removed(row.getUUID(0), row.getString(1)))
                        .collect(Collectors.toSet()));
    }

    /** Deletes the entries about a user with one of these IDs or addresses, and returns how many there are. */
    public Uni<Integer> erase(SqlClient transaction, Collection<String> values, boolean dryRun) {
        return transaction
                .preparedQuery("""
                    with deleted as (delete from receiver_subject where not $2 and user_term = any($1))
                    select count(*)::int from receiver_subject where user_term = any($1)""")
                .execute(Database.tuple(
                        values.stream().map(SubjectTerms::ofValue).toArray(Long[]::new), dryRun))
                .map(rows -> rows.iterator().next().getInteger(0));
    }

    private static String arrayLiteral(List<Long> terms) {
        return terms.stream().map(String::valueOf).collect(Collectors.joining(",", "{", "}"));
    }
}
