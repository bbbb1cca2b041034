package io.ssfhub.transmitter.receiver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.action.connector.StrictEvent;
import io.ssfhub.core.event.EmailDomains;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.platform.config.Fields;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Limits a receiver to the events about users who have an email address in certain domains. */
public record DomainFilter(EmailDomains allowed) {
    private static final String NEW_VALUE = "new-value";

    static @Nullable DomainFilter read(Fields receiver) {
        List<String> domains = receiver.filterList("allowed_email_domains", EmailDomains::parseEntry);
        return domains.isEmpty() ? null : new DomainFilter(new EmailDomains(Set.copyOf(domains)));
    }

    /** An event that names its user only by an ID is not allowed, because the user may belong to any domain. */
    boolean allows(SecurityEvent event) {
        Subject subject = event.subject();
        return subject != null
                && Stream.of(SubjectPart.SUBJECT, SubjectPart.USER)
                        .flatMap(part -> subject.members(event.issuer()).getOrDefault(part, List.of()).stream())
                        .map(name -> name.kind() == Identifier.Kind.EMAIL ? name : name.containedAddress())
                        .anyMatch(address -> address != null && allowed.contain(address.value()));
    }

    /** Removes the email addresses of other domains from the subject, and from an identifier-changed event. */
    StrictEvent withoutOtherAddresses(StrictEvent event) {
        ObjectNode subject = withoutOtherAddresses(event.subject());
        ObjectNode data = event.data().deepCopy();
        Identifier successor = Identifier.parseEmailOrPhone(data.path(NEW_VALUE).asText(""));
        if (successor != null && isOtherAddress(successor)) {
            data.remove(NEW_VALUE);
        }
        return new StrictEvent(event.type(), subject, data, event.txn());
    }

    /**
     * Returns a subject that the receiver adds or removes, without the addresses of other domains. They must not match,
     * or the receiver could find out which user has one. Returns null if a whole member consists of such addresses.
     */
    public @Nullable Subject visiblePart(Subject subject) {
        ObjectNode visible = withoutOtherAddresses(subject.json());
        return visible.isEmpty()
                        || (subject.isComplex()
                                && visible.size() < subject.json().size())
                ? null
                : Subject.read(visible, "subject");
    }

    private ObjectNode withoutOtherAddresses(ObjectNode subject) {
        return StrictEvent.replaceNames(subject, name -> hasOtherAddress(name) ? List.of() : List.of(name));
    }

    private boolean hasOtherAddress(JsonNode name) {
        return Subject.read(name, "subject").members("").values().stream()
                .flatMap(List::stream)
                .anyMatch(this::isOtherAddress);
    }

    private boolean isOtherAddress(Identifier name) {
        Identifier address = name.kind() == Identifier.Kind.EMAIL ? name : name.containedAddress();
        return address != null && !allowed.contain(address.value());
    }
}
