package io.ssfhub.source.settings;

import io.ssfhub.core.event.EmailDomains;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.Identifier.Kind;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.validation.token.VerifiedSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Limits which events of a source take effect. An event outside the limits is stored as observe-only.
 *
 * @param events the allowed event type URIs; empty to allow all types
 * @param emailDomains the allowed email domains, in lower case; {@code *.example.com} matches the subdomains
 * @param issuers the issuers whose subject identifiers an event may contain, in addition to the source's own
 */
public record SourceRestrictions(Set<String> events, Set<String> emailDomains, Set<String> issuers) {
    static final SourceRestrictions UNLIMITED = new SourceRestrictions(Set.of(), Set.of(), Set.of());
    static final List<String> FIELDS = List.of("allowed_events", "allowed_email_domains", "allowed_issuers");

    static SourceRestrictions read(Fields source, UnaryOperator<String> resolveType) {
        return new SourceRestrictions(
                entries(source, "allowed_events", resolveType),
                entries(source, "allowed_email_domains", EmailDomains::parseEntry),
                entries(source, "allowed_issuers", Identifier::normalizeIssuer));
    }

    private static Set<String> entries(Fields source, String field, UnaryOperator<String> parser) {
        return Set.copyOf(source.filterList(field, parser));
    }

    /** Returns whether the source may name only certain subjects. */
    public boolean limitsSubjects() {
        return !emailDomains.isEmpty() || !issuers.isEmpty();
    }

    /**
     * Returns whether the event is within the limits. Every identifier of the subject must be allowed, because an
     * access token could match any one of them.
     */
    boolean allows(VerifiedSet.Event event, String issuer, List<String> tokenIssuers) {
        if (!events.isEmpty() && !events.contains(event.type())) {
            return false;
        }
        Subject subject = event.subject();
        if (subject == null || !limitsSubjects()) {
            return true;
        }
        return Stream.concat(subject.members(issuer).values().stream().flatMap(List::stream), newIdentifiers(event))
                .allMatch(name -> allows(name, issuer, tokenIssuers));
    }

    private boolean allows(Identifier name, String issuer, List<String> tokenIssuers) {
        return name.kind() == Kind.EMAIL
                ? new EmailDomains(emailDomains).contain(name.value())
                : !name.issuer().isEmpty()
                        && (name.issuer().equals(Identifier.normalizeIssuer(issuer))
                                || issuers.contains(name.issuer())
                                || tokenIssuers.contains(name.issuer()));
    }

    /**
     * Removes the identifiers outside the limits from a subject in a SCIM or private format, if an allowed one remains.
     * Such a subject lists whatever the sender knows, and a user's home email address must not cancel a deactivation.
     */
    VerifiedSet.Event narrow(VerifiedSet.Event event, String issuer, List<String> tokenIssuers) {
        Subject subject = event.subject();
        if (subject == null || !limitsSubjects() || allows(event, issuer, tokenIssuers)) {
            return event;
        }
        Subject rest = subject.withoutNonStandard(name -> !allows(name.identifier(issuer), issuer, tokenIssuers));
        VerifiedSet.Event narrowed = new VerifiedSet.Event(event.type(), rest, event.occurredAt(), event.data());
        boolean namesUser = Stream.of(SubjectPart.SUBJECT, SubjectPart.USER)
                .anyMatch(part -> !rest.knownNames(part).isEmpty());
        return namesUser && allows(narrowed, issuer, tokenIssuers) ? narrowed : event;
    }

    /**
     * Returns the new email addresses and phone numbers in an identifier-changed event. Both spellings of the field
     * count, because an action forwards the event's data, and the next receiver may read either.
     */
    private static Stream<Identifier> newIdentifiers(VerifiedSet.Event event) {
        return EventType.ofUri(event.type()) != EventType.IDENTIFIER_CHANGED
                ? Stream.empty()
                : Stream.of("new-value", "new_value")
                        .map(field -> event.data().path(field).asText(""))
                        .flatMap(value -> Stream.ofNullable(Identifier.parseEmailOrPhone(value)));
    }
}
