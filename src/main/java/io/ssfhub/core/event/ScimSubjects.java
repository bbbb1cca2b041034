package io.ssfhub.core.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the subject format {@code scim} (RFC 9967 §2.1). */
final class ScimSubjects {
    private static final Pattern USER_PATH = Pattern.compile("(?i)(?:^|/)Users/([^/?#]++)/?$");

    private ScimSubjects() {}

    static boolean isScim(JsonNode subject) {
        return subject.path(SubjectReader.FORMAT).asText().equalsIgnoreCase("scim");
    }

    /** A subject without the required {@code uri} counts as a user, so that its deactivation is not ignored. */
    static boolean isUser(JsonNode subject) {
        String uri = uriOf(subject);
        return isScim(subject) && (uri.isEmpty() || USER_PATH.matcher(uri).find());
    }

    /** Returns every identifier of a user. Any other resource has none, because a user may have the same ID. */
    static List<SimpleSubject.Known> namesIn(JsonNode subject) {
        if (!isUser(subject)) {
            return List.of();
        }
        List<String> ids = new ArrayList<>();
        Stream.ofNullable(userIdIn(uriOf(subject))).forEach(ids::add);
        Stream.of("id", "externalId", "userName")
                .flatMap(name -> texts(subject, name))
                .forEach(ids::add);
        Stream<String> addresses = Stream.of(ids.stream(), texts(subject, "emails"), texts(subject, "email"))
                .flatMap(values -> values)
                .filter(value -> value.matches("[^@\\s]++@[^@\\s]++"));
        return Stream.concat(
                        Stream.concat(ids.stream(), texts(subject, "uri"))
                                .map(id -> new SimpleSubject.Known(SubjectFormat.OPAQUE, "", id)),
                        addresses.map(address -> new SimpleSubject.Known(SubjectFormat.EMAIL, "", address)))
                .distinct()
                .toList();
    }

    /** Returns the ID in a user's path, or null for any other text. */
    static @Nullable String userIdIn(String uri) {
        Matcher path = USER_PATH.matcher(uri);
        return path.find() ? decode(path.group(1)) : null;
    }

    /** RFC 7643 §2.1: attribute names ignore letter case. */
    static JsonNode attribute(JsonNode resource, String name) {
        return resource.propertyStream()
                .filter(attribute -> attribute.getKey().equalsIgnoreCase(name))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    private static String uriOf(JsonNode subject) {
        return texts(subject, "uri").findFirst().orElse("");
    }

    /** Returns the values of an attribute that has one value or several (RFC 7643 §2.4). */
    private static Stream<String> texts(JsonNode subject, String name) {
        JsonNode found = attribute(subject, name);
        return (found.isArray() ? found.valueStream() : Stream.of(found))
                .map(value -> value.isObject() ? attribute(value, "value") : value)
                .filter(SubjectReader::isIdentifier)
                .map(value -> value.asText().strip());
    }

    private static String decode(String pathSegment) {
        try {
            return URLDecoder.decode(pathSegment.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            return pathSegment;
        }
    }
}
