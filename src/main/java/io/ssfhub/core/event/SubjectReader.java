package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Validates a subject and converts older forms to the SSF 1.0 form. Unknown formats and fields are preserved. */
final class SubjectReader {
    static final String FORMAT = "format";
    static final String COMPLEX = "complex";
    static final String ALIASES = "aliases";
    static final String IDENTIFIERS = "identifiers";
    private static final String EMAIL = "email";
    private static final String IP_ADDRESSES = "ip-addresses";

    private SubjectReader() {}

    static ObjectNode read(JsonNode input, String path) {
        if (!input.isObject()) {
            throw new MalformedException(path + ": expected a subject object, received " + typeOf(input));
        }
        ObjectNode subject = VendorSubjects.standardForm(withStandardFormat(input, path));
        String format = subject.path(FORMAT).asText();
        switch (format) {
            case COMPLEX -> readMembers(subject, path);
            case ALIASES -> readAliases(subject, path);
            case IP_ADDRESSES -> requireIpAddresses(subject, path);
            default -> requireFields(subject, format, path);
        }
        if (format.equals(EMAIL) && subject.path(EMAIL).isTextual()) {
            subject.put(EMAIL, Identifier.withoutDisplayName(subject.path(EMAIL).asText()));
        }
        return subject;
    }

    private static ObjectNode withStandardFormat(JsonNode input, String path) {
        String member = input.has(FORMAT) || !input.has("subject_type") ? FORMAT : "subject_type";
        String format = Json.text(input, member);
        if (format == null && (input.has(member) || input.valueStream().noneMatch(JsonNode::isObject))) {
            throw new MalformedException(
                    path + ".format: expected the name of a subject format, received " + typeOf(input.path(member)));
        }
        ObjectNode subject = Json.object().put(FORMAT, format == null ? COMPLEX : standardName(format));
        input.forEachEntry((name, value) -> {
            if (!name.equals(member)) {
                subject.set(name, value);
            }
        });
        return subject;
    }

    private static String standardName(String format) {
        String underscored = format.toLowerCase(Locale.ROOT).replace('-', '_');
        return SubjectFormat.fromName(underscored) != null || underscored.equals(COMPLEX) || underscored.equals(ALIASES)
                ? underscored
                : format;
    }

    private static void readMembers(ObjectNode subject, String path) {
        // Okta's examples use an empty object for an absent member.
        subject.properties()
                .removeIf(member -> SubjectPart.ofMember(member.getKey()) != SubjectPart.OTHER
                        && member.getValue().isObject()
                        && member.getValue().isEmpty());
        List<String> members = subject.propertyStream()
                .filter(member -> isSubjectMember(member.getKey(), member.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        if (members.isEmpty()) {
            throw new MalformedException(path + ": expected a member such as user or session, received none");
        }
        for (String name : members) {
            subject.set(name, readNested(subject.get(name), path + "." + Text.printable(name, 40), Set.of(COMPLEX)));
        }
    }

    /**
     * Returns whether a field of a complex subject holds a subject. A field that SSF does not define counts only if its
     * value has a {@code format} or a {@code subject_type}.
     */
    static boolean isSubjectMember(String name, JsonNode value) {
        return SubjectPart.ofMember(name) == SubjectPart.OTHER
                ? value.has(FORMAT) || value.has("subject_type")
                : !value.isNull();
    }

    private static void readAliases(ObjectNode subject, String path) {
        if (!(subject.path(IDENTIFIERS) instanceof ArrayNode input) || input.isEmpty()) {
            throw new MalformedException(path + ".identifiers: expected an array of subjects, received "
                    + typeOf(subject.path(IDENTIFIERS)));
        }
        ArrayNode aliases = subject.putArray(IDENTIFIERS);
        for (int i = 0; i < input.size(); i++) {
            // RFC 9493 §3.2.8: aliases do not nest.
            aliases.add(readNested(input.get(i), path + ".identifiers[" + i + "]", Set.of(COMPLEX, ALIASES)));
        }
    }

    private static ObjectNode readNested(JsonNode input, String path, Set<String> forbiddenFormats) {
        ObjectNode subject = read(input, path);
        String format = subject.path(FORMAT).asText();
        if (forbiddenFormats.contains(format)) {
            throw new MalformedException(path + ": expected a simple subject, received the format " + format);
        }
        return subject;
    }

    private static void requireIpAddresses(ObjectNode subject, String path) {
        JsonNode addresses = subject.path(IP_ADDRESSES);
        if (!addresses.isArray() || !addresses.valueStream().allMatch(JsonNode::isTextual)) {
            throw new MalformedException(
                    path + ".ip-addresses: expected an array of strings, received " + typeOf(addresses));
        }
    }

    private static void requireFields(ObjectNode subject, String formatName, String path) {
        SubjectFormat format = SubjectFormat.fromName(formatName);
        for (String member : format == null ? List.<String>of() : format.requiredFields()) {
            JsonNode value = subject.path(member);
            if (!isIdentifier(value)) {
                throw new MalformedException(path + "." + member + ": expected text in a subject of format "
                        + formatName + ", received " + typeOf(value));
            }
        }
    }

    static boolean isIdentifier(JsonNode value) {
        return (value.isTextual() || value.isIntegralNumber())
                && !value.asText().isBlank();
    }

    private static String typeOf(JsonNode value) {
        if (value.isMissingNode()) {
            return "nothing";
        }
        boolean empty = value.isTextual() ? value.asText().isBlank() : value.isContainerNode() && value.isEmpty();
        return (empty ? "an empty " : "a JSON ") + Json.label(value.getNodeType());
    }
}
