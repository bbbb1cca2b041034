package io.ssfhub.enforcement.session;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.decision.Decision.Reason;
import io.ssfhub.core.fact.Withdrawal;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.SqlConditions;
import io.ssfhub.platform.rest.Paging;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Stores registered sessions in PostgreSQL. */
@Singleton
public final class RegisteredSessionStore {
    static final int PAGE_SIZE = 500;

    private static final String IS_ACTIVE = "ended_at is null and expires_at > now()";
    private static final String IS_NEW_SIGN_IN = "$9 and excluded.signed_in_at > session.signed_in_at";
    private static final String REGISTER = """
            insert into session (id, application, key, claims, terms, signed_in_at, registered_at, expires_at,
                has_auth_time, observed)
            values ($1, $2, $3, $4, $5, $6, $7, $8, $9, true)
            on conflict (id) do update set claims = excluded.claims, terms = excluded.terms,
                expires_at = excluded.expires_at, revision = session.revision + 1, unsettled_since = now(),
                signed_in_at = case when %1$s then excluded.signed_in_at else session.signed_in_at end,
                has_auth_time = session.has_auth_time or (%1$s),
                ended_at = case when %1$s then null else session.ended_at end,
                announced_by = case when %1$s then '{}' else session.announced_by end
            returning *""".formatted(IS_NEW_SIGN_IN);

    // Rows are locked in order of id, so that two replicas cannot deadlock.
    private static final String END = """
            with verdict as (
                select verdict.* from session
                join unnest($1::uuid[], $2::bigint[], $3::text[], $4::uuid[], $5::text[])
                    as verdict (id, revision, code, event_id, source) using (id, revision)
                where ended_at is null order by id for update of session)
            update session set ended_at = now(), ended_for = code, ended_by = event_id, ended_by_source = source
            from verdict where session.id = verdict.id""";

    /** Search criteria. A null component matches every session. */
    public record Filter(
            @Nullable String application,
            @Nullable Collection<String> values,
            @Nullable String state) {}

    private final Database database;

    RegisteredSessionStore(Database database) {
        this.database = database;
    }

    Uni<RegisteredSession> register(SessionRegistration session, Instant now) {
        return database.list(
                        RegisteredSession::of,
                        REGISTER,
                        session.id(),
                        session.application(),
                        session.key(),
                        Json.write(session.claims()),
                        terms(session.values()),
                        session.signedInAt(),
                        now,
                        session.expiresAt(),
                        session.hasAuthTime())
                .map(stored -> stored.get(0));
    }

    public Uni<Optional<RegisteredSession>> find(UUID id) {
        return database.list(RegisteredSession::of, "select * from session where id = $1", id)
                .map(found -> found.stream().findFirst());
    }

    /** Deletes sessions in the caller's transaction. */
    public Uni<Void> deleteAll(SqlClient transaction, Collection<UUID> ids) {
        return transaction
                .preparedQuery("delete from session where id = any($1)")
                .execute(Database.tuple((Object) ids.toArray(UUID[]::new)))
                .replaceWithVoid();
    }

    /**
     * Reopens the sessions that a withdrawn event ended, unless their application has already logged them out. The
     * sweeper then judges them again.
     */
    public Uni<Void> reopenEndedBy(Withdrawal withdrawal) {
        return database.execute("""
                update session set ended_at = null, unsettled_since = now(), revision = revision + 1
                where ended_at is not null and ended_by_source = $1 and announced_by = '{}'
                    and exists (select from event where id = ended_by and received_at between $2 and $3)
                """, withdrawal.source(), withdrawal.since(), withdrawal.until())
                .replaceWithVoid();
    }

    public Uni<Void> delete(UUID id) {
        return database.execute("delete from session where id = $1", id).replaceWithVoid();
    }

    /**
     * Returns matching sessions, newest first. Returns up to one more than the page limit, to show whether another page
     * follows.
     */
    public Uni<List<RegisteredSession>> search(Filter filter, Paging paging) {
        SqlConditions query = new SqlConditions(
                        paging.since(), paging.before().time(), paging.before().number(), paging.limit() + 1)
                .and("application = ?", filter.application())
                .and("terms && ?", filter.values() == null ? null : terms(filter.values()))
                .and(
                        "case when ended_at is not null then 'ended' when expires_at > now() then"
                                + " 'active' else 'expired' end = ?",
                        filter.state());
        return database.list(
                RegisteredSession::of,
                "select * from session where registered_at >= $1 and (registered_at, number) < ($2, $3)"
                        + query.conditions() + " order by registered_at desc, number desc limit $4",
                query.arguments());
    }

    Uni<Boolean> hasAnyActive() {
        return database.execute("select from session where " + IS_ACTIVE + " order by expires_at desc limit 1")
                .map(rows -> rows.size() > 0);
    }

    /** Returns a page of the active sessions that have any of these identifier values. */
    Uni<List<RegisteredSession>> findActive(Collection<String> values, long afterNumber) {
        // "offset 0" stops the planner from scanning all sessions in order to find the few that match a term.
        return database.list(
                RegisteredSession::of,
                "select * from (select * from session where terms && $1 and number > $2 and " + IS_ACTIVE
                        + " offset 0) matching order by number limit " + PAGE_SIZE,
                terms(values),
                afterNumber);
    }

    /**
     * Returns a page of the application's unexpired sessions that have any of these identifier values and that this
     * action has not logged out. Sessions that the hub has ended are included.
     */
    Uni<List<RegisteredSession>> findNotLoggedOut(
            String application, String action, Collection<String> values, long afterNumber) {
        return database.list(RegisteredSession::of, """
                select * from (
                    select * from session
                    where terms && $1 and number > $2 and application = $3 and $4 <> all(announced_by)
                      and expires_at > now() offset 0) matching
                order by number limit $5""", terms(values), afterNumber, application, action, PAGE_SIZE);
    }

    /** Records that the action has logged the session out, unless the user has signed in again in the meantime. */
    Uni<Void> markLoggedOut(RegisteredSession session, String action) {
        return database.execute(
                        "update session set announced_by = announced_by || $3::text where id = $1 and"
                                + " signed_in_at = $2",
                        session.id(),
                        session.signedInAt(),
                        action)
                .replaceWithVoid();
    }

    Uni<Void> end(Map<RegisteredSession, Reason> reasons) {
        if (reasons.isEmpty()) {
            return Unis.done();
        }
        return database.execute(
                        END,
                        reasons.keySet().stream().map(RegisteredSession::id).toArray(UUID[]::new),
                        reasons.keySet().stream()
                                .map(RegisteredSession::revision)
                                .toArray(Long[]::new),
                        reasons.values().stream()
                                .map(reason -> Json.label(reason.code()))
                                .toArray(String[]::new),
                        reasons.values().stream().map(Reason::eventId).toArray(UUID[]::new),
                        reasons.values().stream().map(Reason::source).toArray(String[]::new))
                .replaceWithVoid();
    }

    /** Returns the sessions whose registration was interrupted by a crash or an outage. */
    Uni<List<RegisteredSession>> findIncompleteRegistrations() {
        return database.list(RegisteredSession::of, """
                (select * from session where unsettled_since < now() - interval '3 seconds'
                    order by unsettled_since limit $1)
                union all (select * from session where not observed and unsettled_since is null limit $1)
                limit $1""", PAGE_SIZE);
    }

    Uni<Void> markRegistrationsComplete(List<RegisteredSession> sessions) {
        return database.execute(
                        """
                        update session set unsettled_since = null, observed = true where id in (
                            select id from session join unnest($1::uuid[], $2::bigint[]) settled (id, revision)
                            using (id, revision) order by id for update of session)""",
                        sessions.stream().map(RegisteredSession::id).toArray(UUID[]::new),
                        sessions.stream().map(RegisteredSession::revision).toArray(Long[]::new))
                .replaceWithVoid();
    }

    /** Deletes a page of sessions that expired more than a day ago. Returns true if there may be more. */
    Uni<Boolean> deleteLongExpired() {
        return database.execute("""
                        delete from session where id in (
                            select id from session where expires_at < now() - interval '1 day' limit $1
                                for update skip locked)""", PAGE_SIZE).map(rows -> rows.rowCount() == PAGE_SIZE);
    }

    /**
     * Converts identifier values to search terms. Digests have a fixed size, and avoid the NUL character, which
     * PostgreSQL cannot store in text.
     */
    private static Long[] terms(Collection<String> values) {
        return values.stream().map(Digest::number).toArray(Long[]::new);
    }
}
