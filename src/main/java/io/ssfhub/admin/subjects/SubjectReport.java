package io.ssfhub.admin.subjects;

import io.ssfhub.admin.check.DecisionReport;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.sessions.SessionReport;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that the hub knows of one subject.
 *
 * @param identifiers the subject's value, and the values that links connect to it
 * @param seen whether a token, a session or a sender's event has named the subject
 * @param deniedByPolicies the policies that deny a new sign-in because of its risk
 */
public record SubjectReport(
        String subject,
        List<String> identifiers,
        boolean seen,
        DecisionReport newSignIn,
        List<String> deniedByPolicies,
        List<FactReport> risk,
        List<FactReport> blocks,
        List<FactReport> revocations,
        List<ObservedUser> observedUsers,
        List<ObservedSession> observedSessions,
        List<DeviceReport> devices,
        List<SessionReport> sessions,
        List<EventReport> timeline) {

    /**
     * The user in a real token that named this subject. The token's other identifiers count at the gateway even if no
     * link connects them to the subject, as with an email address that is not verified.
     */
    public record ObservedUser(
            String issuer,
            List<String> userIds,
            List<String> addresses,
            DecisionReport newSignIn,
            List<FactReport> blocks) {}

    public record ObservedSession(
            String issuer,
            String sid,
            Instant startedAt,
            Instant firstSeenAt,
            Instant lastSeenAt,
            DecisionReport decision) {}

    public record DeviceReport(
            String id, @Nullable String issuer, boolean blocked, List<FactReport> compliance, List<FactReport> risk) {}
}
