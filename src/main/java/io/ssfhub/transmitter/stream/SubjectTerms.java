package io.ssfhub.transmitter.stream;

import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns subjects into digests, called terms, so that a stream's subjects can be matched without being stored.
 *
 * <p>A subject matches an event if the event's subject has each of its members (SSF §8.1.3.1). A simple subject counts
 * as the user, and one of several aliases is enough. SSF also lets a member that the event lacks match. The hub does
 * not, because removing one tenant would then withhold every event that names no tenant.
 */
final class SubjectTerms {
    private static final int MAX_COMBINATIONS = 32;

    /**
     * One way in which a subject can match.
     *
     * @param terms the terms that an event must have, narrowest member first
     * @param userTerm the {@link #ofValue digest} of the user's identifier, if there is one
     */
    record Combination(List<Long> terms, @Nullable Long userTerm) {
        Combination with(SubjectPart part, Identifier name) {
            return new Combination(
                    Stream.concat(terms.stream(), Stream.of(term(part, name))).toList(),
                    isUser(part) ? Long.valueOf(ofValue(name.value())) : userTerm);
        }
    }

    private SubjectTerms() {}

    /** Returns a combination for each choice of aliases. Throws {@link MalformedException} if there are too many. */
    static List<Combination> combinationsOf(Subject subject) {
        Map<SubjectPart, List<Identifier>> members = subject.members("");
        if (members.values().stream().anyMatch(List::isEmpty)) {
            return List.of(new Combination(List.of(wholeTerm(subject)), null));
        }
        List<Combination> combinations = List.of(new Combination(List.of(), null));
        for (Map.Entry<SubjectPart, List<Identifier>> member : members.entrySet()) {
            combinations = combinations.stream()
                    .flatMap(start -> member.getValue().stream().map(name -> start.with(member.getKey(), name)))
                    .toList();
            if (combinations.size() > MAX_COMBINATIONS) {
                throw new MalformedException("expected at most " + MAX_COMBINATIONS + " combinations of aliases");
            }
        }
        return combinations;
    }

    /** Returns all terms of an outgoing event's subject. */
    static List<Long> ofEvent(Subject subject) {
        return Stream.concat(
                        Stream.of(wholeTerm(subject)),
                        subject.members("").entrySet().stream()
                                .flatMap(member -> member.getValue().stream().map(name -> term(member.getKey(), name))))
                .toList();
    }

    static long ofValue(String value) {
        return Digest.number(value.toLowerCase(Locale.ROOT));
    }

    /** A subject with a format or member that the hub does not know matches only an identical subject. */
    private static long wholeTerm(Subject subject) {
        return Digest.number("subject", Json.canonical(subject.write()));
    }

    private static long term(SubjectPart part, Identifier name) {
        return Digest.number(Json.label(isUser(part) ? SubjectPart.USER : part), name.key());
    }

    private static boolean isUser(SubjectPart part) {
        return part == SubjectPart.SUBJECT || part == SubjectPart.USER;
    }
}
