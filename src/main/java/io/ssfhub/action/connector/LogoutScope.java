package io.ssfhub.action.connector;

import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.SimpleSubject;
import io.ssfhub.core.event.SubjectFormat;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Determines which of the users and sessions that an event {@link EventReach reaches} a target can log out.
 *
 * @param issuers the issuers whose user and session ids the target understands
 * @param ownIssuers the subset of {@code issuers} that identify the target itself
 * @param wholeUser whether an event about one session ends all sessions of its user
 */
record LogoutScope(Set<String> issuers, List<String> ownIssuers, boolean wholeUser) {
    static final String SINGLE_SESSION_UNSUPPORTED =
            "the subject names one session, which this target cannot end by itself; whole_user would end all of"
                    + " the user's";

    /**
     * The identifiers in an event's subject that the target can use.
     *
     * @param isOneSession whether only a single session may be ended; if so, every list except {@code sessions} is
     *     empty
     * @param bareIds the opaque ids of a simple subject, which may identify either a user or a session
     */
    record LogoutSubjects(
            boolean isOneSession,
            List<String> sessions,
            List<String> users,
            List<String> bareIds,
            List<String> emails) {}

    static LogoutScope read(Fields action, String... ownIssuers) {
        return new LogoutScope(
                Stream.concat(Stream.of(ownIssuers), action.texts("subject_issuers").stream())
                        .map(Identifier::normalizeIssuer)
                        .collect(Collectors.toUnmodifiableSet()),
                Stream.of(ownIssuers).map(Identifier::normalizeIssuer).toList(),
                action.flag("whole_user"));
    }

    boolean isFromTheTarget(SecurityEvent event, EventOrigin sender) {
        return sender.isIssuer() && ownIssuers.contains(Identifier.normalizeIssuer(event.issuer()));
    }

    LogoutSubjects subjectsOf(SecurityEvent event) {
        EventReach reach = EventReach.of(event);
        List<String> sessions = ids(event, reach.sessions());
        if (isOneSession(reach)) {
            return new LogoutSubjects(true, sessions, List.of(), List.of(), List.of());
        }
        return new LogoutSubjects(
                false,
                sessions,
                ids(event, reach.users()),
                ids(event, reach.bareIds()),
                reach.users().stream()
                        .filter(name -> name.kind() == Identifier.Kind.EMAIL)
                        .map(Identifier::value)
                        .filter(LogoutScope::isSafeInUrl)
                        .toList());
    }

    /** Returns whether the logout must be limited to a single session. */
    boolean isOneSession(EventReach reach) {
        return !wholeUser && reach.isOneSession();
    }

    /** Returns whether the target understands the ids that this event gives under this issuer. */
    private boolean understandsIdsOf(String issuer, SecurityEvent event) {
        String comparable = Identifier.normalizeIssuer(issuer);
        return issuers.contains(comparable)
                || (comparable.equals(Identifier.normalizeIssuer(event.issuer()))
                        && !Collections.disjoint(event.tokenIssuers(), issuers));
    }

    String skipReason(LogoutSubjects subjects) {
        String ids = issuers.isEmpty() ? "" : " under " + String.join(" or ", new TreeSet<>(issuers));
        return subjects.isOneSession()
                ? "the subject names one session, but by no id" + ids + "; whole_user would end all of the user's"
                : "the subject has neither a user's email address nor an id" + ids;
    }

    /**
     * Converts an opaque id from an issuer that the target does not know to the {@code iss_sub} format. The target
     * would otherwise mistake the id for one of its own.
     */
    SimpleSubject.Known qualify(SimpleSubject.Known name, SecurityEvent event) {
        return name.format() == SubjectFormat.OPAQUE && !understandsIdsOf(event.issuer(), event)
                ? new SimpleSubject.Known(SubjectFormat.ISS_SUB, event.issuer(), name.value())
                : name;
    }

    /** Returns whether the name is an ID that the target can look up. */
    boolean understands(SimpleSubject.Known name, SecurityEvent event) {
        return !ids(event, List.of(name.identifier(event.issuer()))).isEmpty();
    }

    private List<String> ids(SecurityEvent event, List<Identifier> names) {
        return names.stream()
                .filter(name -> name.kind() == Identifier.Kind.OPAQUE || name.kind() == Identifier.Kind.ISS_SUB)
                .filter(name -> understandsIdsOf(name.issuer(), event))
                .map(Identifier::value)
                .filter(LogoutScope::isSafeInUrl)
                .distinct()
                .toList();
    }

    /**
     * Returns whether the value is safe to put in a URL. "." and ".." act as path segments however they are escaped,
     * and no real identifier is blank, unprintable or extremely long.
     */
    private static boolean isSafeInUrl(String value) {
        return !value.isBlank() && !value.matches("\\.\\.?") && value.length() <= 1000 && Text.isPrintable(value);
    }
}
