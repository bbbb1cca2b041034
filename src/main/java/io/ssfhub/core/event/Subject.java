package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The user, session, device or other entity that an event is about.
 *
 * <p>A subject is parsed once, into the names of each of its parts. Source restrictions, facts and actions all use
 * those names, so they cannot disagree about whom an event concerns. Two subjects are equal if their JSON is equal.
 */
public final class Subject {
    private static final int MAX_BYTES = 16 * 1024;
    private static final int MAX_KEY_LENGTH = 512;
    private static final List<SubjectPart> KEY_ORDER = List.of(
            SubjectPart.SUBJECT,
            SubjectPart.USER,
            SubjectPart.DEVICE,
            SubjectPart.SESSION,
            SubjectPart.GROUP,
            SubjectPart.ORG_UNIT,
            SubjectPart.APPLICATION,
            SubjectPart.TENANT);
    private static final Comparator<Identifier> ALIAS_ORDER =
            Comparator.comparing(Identifier::kind).thenComparing(Identifier::key);

    /** A result that depends on the source's issuer. An event always asks with the same issuer, so one is enough. */
    private record Cached<T>(String issuer, T value) {}

    private final ObjectNode json;
    private final Map<SubjectPart, List<SimpleSubject>> names = new EnumMap<>(SubjectPart.class);
    private volatile @Nullable Cached<Map<SubjectPart, List<Identifier>>> cachedMembers;
    private volatile @Nullable Cached<String> cachedKey;

    private Subject(ObjectNode json) {
        this.json = json;
        if (!isComplex()) {
            addNames(json, true, partNames(simplePart()));
            return;
        }
        // Member names ignore letter case, so "user" and "USER" are one part and their names are aliases.
        json.forEachEntry((member, value) -> {
            if (SubjectReader.isSubjectMember(member, value)) {
                SubjectPart part = SubjectPart.ofMember(member);
                List<SimpleSubject> found = partNames(part);
                if (part != SubjectPart.OTHER) {
                    addNames(value, part == SubjectPart.USER, found);
                }
            }
        });
    }

    /** Of the simple subjects, only one in the SCIM format says that it identifies a user. */
    private SubjectPart simplePart() {
        return ScimSubjects.isUser(json) ? SubjectPart.USER : SubjectPart.SUBJECT;
    }

    private List<SimpleSubject> partNames(SubjectPart part) {
        return names.computeIfAbsent(part, absent -> new ArrayList<>(1));
    }

    /**
     * Only a user's identifiers are read from a non-standard format. A wrong guess at the ID of a session, a device or
     * a tenant would rule out the user's tokens that have another.
     */
    private static void addNames(JsonNode simple, boolean mayBeUser, List<SimpleSubject> found) {
        String name = simple.path(SubjectReader.FORMAT).asText();
        if (name.equals(SubjectReader.ALIASES)) {
            simple.path(SubjectReader.IDENTIFIERS).forEach(alias -> addNames(alias, mayBeUser, found));
            return;
        }
        SubjectFormat format = SubjectFormat.fromName(name);
        if (format != null) {
            found.add(format.read(simple));
        } else if (simple instanceof ObjectNode other) {
            found.add(new SimpleSubject.Other(other, mayBeUser ? VendorSubjects.namesIn(other) : List.of()));
        }
    }

    /**
     * Parses a subject in SSF 1.0 form, or in a known draft or vendor form.
     *
     * @param path the location of the subject in its document, used in the message of a {@link MalformedException}
     */
    public static Subject read(JsonNode input, String path) {
        ObjectNode json = SubjectReader.read(input, path);
        if (sizeAtMost(json) > MAX_BYTES) {
            int size = Json.bytes(json).length;
            if (size > MAX_BYTES) {
                throw new MalformedException(path + ": expected at most " + MAX_BYTES + " bytes, received " + size);
            }
        }
        return new Subject(json);
    }

    /** Returns an upper bound of the serialized size, so that an ordinary subject is not serialized to measure it. */
    private static long sizeAtMost(JsonNode node) {
        // A character takes at most six bytes, as an escape. Quotes or brackets and a separator take three.
        long size = 3 + 6L * node.asText().length();
        for (Map.Entry<String, JsonNode> field : node.properties()) {
            size += 3 + 6L * field.getKey().length();
        }
        for (JsonNode child : node) {
            size += sizeAtMost(child);
        }
        return size;
    }

    /**
     * Parses a subject that an operator entered, as a subject object or as plain text. Text that looks like an email
     * address or a phone number is read as one. Any other text is read as an opaque ID.
     */
    public static Subject parseOperatorInput(JsonNode input) {
        if (!input.isTextual()) {
            return read(input, "$");
        }
        Identifier address = Identifier.parseEmailOrPhone(input.textValue());
        String format = address == null ? "opaque" : Json.label(address.kind());
        return read(
                Json.object()
                        .put("format", format)
                        .put(address == null ? "id" : format, input.textValue().strip()),
                "$");
    }

    /**
     * Returns the subject as it is stored and shown, including fields that the hub does not interpret. Do not modify
     * the JSON, and do not read names from it.
     */
    public ObjectNode json() {
        return json;
    }

    public String format() {
        return json.path(SubjectReader.FORMAT).asText();
    }

    /**
     * Returns the identifiers of each part of the subject. A member whose format cannot be compared has an empty list.
     *
     * @param sourceIssuer the issuer that opaque IDs belong to
     */
    public Map<SubjectPart, List<Identifier>> members(String sourceIssuer) {
        Cached<Map<SubjectPart, List<Identifier>>> cached = cachedMembers;
        if (cached == null || !cached.issuer().equals(sourceIssuer)) {
            Map<SubjectPart, List<Identifier>> members = new EnumMap<>(SubjectPart.class);
            names.keySet().forEach(part -> members.put(part, identifiers(part, sourceIssuer)));
            cached = new Cached<>(sourceIssuer, Collections.unmodifiableMap(members));
            cachedMembers = cached;
        }
        return cached.value();
    }

    private List<Identifier> identifiers(SubjectPart part, String sourceIssuer) {
        return knownNames(part).stream()
                .map(name -> name.identifier(sourceIssuer))
                .distinct()
                .sorted(ALIAS_ORDER)
                .toList();
    }

    /** Returns the names behind the part's {@link #members identifiers}, in the order and spelling of the sender. */
    public List<SimpleSubject.Known> knownNames(SubjectPart part) {
        return names.getOrDefault(part, List.of()).stream()
                .flatMap(name -> name.knownNames().stream())
                .toList();
    }

    /**
     * Returns the subject without the fields of non-standard formats that hold an unwanted identifier. Identifiers in
     * standard formats are kept.
     */
    public Subject withoutNonStandard(Predicate<SimpleSubject.Known> isUnwanted) {
        Subject copy = new Subject(json.deepCopy());
        for (List<SimpleSubject> aliases : copy.names.values()) {
            for (SimpleSubject name : aliases) {
                if (name instanceof SimpleSubject.Other other) {
                    other.knownNames().stream()
                            .filter(isUnwanted)
                            .forEach(unwanted -> VendorSubjects.removeValue(other.json(), unwanted.value()));
                }
            }
        }
        return new Subject(copy.json);
    }

    /** Returns false if the subject says that it is something else, such as a group. */
    boolean mayBeUser() {
        return names.containsKey(SubjectPart.USER)
                || (names.containsKey(SubjectPart.SUBJECT)
                        && names.get(SubjectPart.SUBJECT).stream()
                                .map(SimpleSubject::json)
                                .allMatch(name -> !ScimSubjects.isScim(name) || ScimSubjects.isUser(name)));
    }

    /** Writes the parsed subject in SSF 1.0 form, including the formats and members that the hub does not know. */
    public ObjectNode write() {
        ObjectNode written = write(part -> names.getOrDefault(part, List.of()));
        if (isComplex()) {
            json.forEachEntry((member, value) -> {
                if (SubjectPart.ofMember(member) == SubjectPart.OTHER) {
                    written.set(member, value);
                }
            });
        }
        return written;
    }

    /** Writes only the {@link #knownNames known names} in SSF 1.0 form. The subject must have at least one. */
    public ObjectNode writeKnownNames() {
        return write(this::knownNames);
    }

    private ObjectNode write(Function<SubjectPart, List<? extends SimpleSubject>> namesOf) {
        if (!isComplex()) {
            return writeSimple(namesOf.apply(simplePart()));
        }
        ObjectNode written = Json.object().put(SubjectReader.FORMAT, SubjectReader.COMPLEX);
        for (SubjectPart part : names.keySet()) {
            List<? extends SimpleSubject> aliases = namesOf.apply(part);
            if (!aliases.isEmpty()) {
                written.set(Json.label(part), writeSimple(aliases));
            }
        }
        return written;
    }

    private static ObjectNode writeSimple(List<? extends SimpleSubject> aliases) {
        if (aliases.size() == 1) {
            return aliases.get(0).json().deepCopy();
        }
        ObjectNode written = Json.object().put(SubjectReader.FORMAT, SubjectReader.ALIASES);
        written.putArray(SubjectReader.IDENTIFIERS)
                .addAll(aliases.stream().map(SimpleSubject::json).toList());
        return written;
    }

    /** Returns whether this is a complex subject that has the given member, and the hub cannot interpret the member. */
    public boolean hasUnsupportedMember(String member) {
        return isComplex()
                && json.hasNonNull(member)
                && knownNames(SubjectPart.ofMember(member)).isEmpty();
    }

    public boolean isComplex() {
        return format().equals(SubjectReader.COMPLEX);
    }

    /** Returns the Kafka record key. Events about the same user identifier share a key, and therefore stay in order. */
    public String key(String sourceIssuer) {
        Cached<String> cached = cachedKey;
        if (cached == null || !cached.issuer().equals(sourceIssuer)) {
            cached = new Cached<>(sourceIssuer, computeKey(sourceIssuer));
            cachedKey = cached;
        }
        return cached.value();
    }

    private String computeKey(String sourceIssuer) {
        Map<SubjectPart, List<Identifier>> members = members(sourceIssuer);
        String key = KEY_ORDER.stream()
                .flatMap(part -> members.getOrDefault(part, List.of()).stream())
                .map(Identifier::key)
                .findFirst()
                .orElseGet(() -> format() + ":" + String.join(",", new TreeSet<>(values())));
        return key.length() <= MAX_KEY_LENGTH && Text.isPrintable(key) ? key : "digest:" + Digest.uuid(key);
    }

    /** Returns all identifying values in the subject as they were sent. Format names and issuers are excluded. */
    public List<String> values() {
        List<String> values = new ArrayList<>();
        collectValues(json, values);
        // A SCIM user's ID may be only a part of its path.
        knownNames(SubjectPart.USER).stream()
                .map(SimpleSubject.Known::value)
                .filter(value -> !values.contains(value))
                .forEach(values::add);
        return values;
    }

    private static void collectValues(JsonNode node, List<String> values) {
        if (node.isObject()) {
            node.forEachEntry((name, value) -> {
                if (!name.equals(SubjectReader.FORMAT) && !name.equals("iss") && !name.equals("issuer")) {
                    collectValues(value, values);
                }
            });
        } else if (node.isArray()) {
            node.forEach(element -> collectValues(element, values));
        } else if (node.isTextual() || node.isNumber()) {
            values.add(node.asText());
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Subject subject && json.equals(subject.json);
    }

    @Override
    public int hashCode() {
        return json.hashCode();
    }

    @Override
    public String toString() {
        return json.toString();
    }
}
