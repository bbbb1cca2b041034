package io.ssfhub.action.connector;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.SimpleSubject;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectFormat;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.FactSubject;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.source.settings.Source;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * An event in the form that SSF 1.0, CAEP 1.0 and RISC 1.0 require, whichever dialect it arrived in. Converting an
 * event that already has this form changes nothing, which lets a hub recognise its own events when they come back.
 *
 * @param subject the value of {@code sub_id}; empty to leave that claim out
 * @param data the event's object in the {@code events} claim
 */
public record StrictEvent(String type, ObjectNode subject, ObjectNode data, String txn) {
    /**
     * Converts an event.
     *
     * @param knownNamesOnly whether to leave out the subject's unknown formats and members, which no restriction can
     *     judge
     * @throws MalformedException if no valid SET can carry the event; the message says why
     */
    public static StrictEvent of(SecurityEvent event, boolean knownNamesOnly) {
        String type = typeOf(event);
        if (!type.contains(":")) {
            throw new MalformedException("the type " + Text.quoted(type) + " is no URI, so no SET can carry it");
        }
        return new StrictEvent(type, subjectOf(event, knownNamesOnly), StrictEventData.of(event, type), txnOf(event));
    }

    /** Returns the outgoing type. An event of a private type takes the standard type that has the event's effect. */
    public static String typeOf(SecurityEvent event) {
        String type = standardType(event.type());
        EventType known = EventType.ofUri(type);
        if (known != null && known.family() != EventType.Family.OAUTH && known.family() != EventType.Family.OKTA) {
            return type;
        }
        return switch (event.effect()) {
            case NONE -> type;
            case REVOKE -> EventType.SESSION_REVOKED.uri();
            case STALE -> EventType.TOKEN_CLAIMS_CHANGE.uri();
            case BLOCK -> EventType.ACCOUNT_DISABLED.uri();
            case UNBLOCK -> EventType.ACCOUNT_ENABLED.uri();
            case BLOCK_DEVICE, UNBLOCK_DEVICE -> EventType.DEVICE_COMPLIANCE_CHANGE.uri();
            case SET_RISK -> EventType.RISK_LEVEL_CHANGE.uri();
        };
    }

    /** Returns the type that replaces a deprecated type or a vendor's type. Any other type is returned unchanged. */
    public static String standardType(String uri) {
        EventType type = EventType.ofUri(uri);
        if (type == null) {
            return uri;
        }
        return switch (type) {
            case SESSIONS_REVOKED, TOKENS_REVOKED -> EventType.SESSION_REVOKED.uri();
            case USER_RISK_CHANGE, DEVICE_RISK_CHANGE -> EventType.RISK_LEVEL_CHANGE.uri();
            default -> type.uri();
        };
    }

    static String txnOf(SecurityEvent event) {
        return requireNonNullElse(event.txn(), event.id().toString());
    }

    private static ObjectNode subjectOf(SecurityEvent event, boolean knownNamesOnly) {
        Subject subject = event.subject();
        if (subject == null) {
            throw new MalformedException("the event has no subject, which SSF requires");
        }
        // Without its unknown names, such a subject would be empty, or would stand for a whole tenant or group.
        if (knownNamesOnly && FactSubject.of(subject.members(event.issuer())).isEmpty()) {
            throw new MalformedException("a restriction applies, and the hub cannot tell whom the subject names");
        }
        ObjectNode json = knownNamesOnly ? subject.writeKnownNames() : subject.write();
        // The receiver would take the session member to mean a single session.
        return event.allSessions() ? json.without("session") : json;
    }

    /**
     * Returns the event as the CAEP Interoperability Profile requires it: in the standard subject formats other than
     * {@code opaque} (§2.5), and with a reason for a revoked session or a changed credential (§3).
     *
     * @param original the event that was converted, which says whose IDs the subject has
     */
    public StrictEvent forInteropProfile(SecurityEvent original) {
        ObjectNode completed = data.deepCopy();
        boolean isRevocation = type.equals(EventType.SESSION_REVOKED.uri());
        if (!data.has("reason_admin") && (isRevocation || type.equals(EventType.CREDENTIAL_CHANGE.uri()))) {
            completed.putObject("reason_admin").put("en", isRevocation ? "Session revoked" : "Credential changed");
        }
        ObjectNode standard =
                replaceNames(replaceNames(subject, StrictEvent::inStandardFormats), name -> withIssuer(name, original));
        return new StrictEvent(type, standard, completed, txn);
    }

    /** A name in the SCIM format or a private format is replaced by the identifiers that the hub can read in it. */
    private static List<JsonNode> inStandardFormats(JsonNode name) {
        Subject parsed = Subject.read(name, "subject");
        List<JsonNode> known = Stream.of(SubjectPart.SUBJECT, SubjectPart.USER)
                .flatMap(part -> parsed.knownNames(part).stream())
                .<JsonNode>map(SimpleSubject.Known::json)
                .toList();
        return known.isEmpty() ? List.of(name) : known;
    }

    /**
     * An opaque ID means something only under its issuer, and the new SET has the hub as its issuer. The ID therefore
     * becomes an {@code iss_sub} under the source's issuer, and under each of the source's {@code token_issuers}.
     */
    private static List<JsonNode> withIssuer(JsonNode name, SecurityEvent event) {
        boolean isOpaque = name.path("format").asText().equals("opaque");
        boolean hasGeneratedIssuer = event.issuer().startsWith(Source.GENERATED_ISSUER_PREFIX);
        boolean isUnderGeneratedIssuer = hasGeneratedIssuer
                && name.has("sub")
                && name.path("iss").asText().equals(event.issuer());
        if (!isOpaque && !isUnderGeneratedIssuer) {
            return List.of(name);
        }
        String id = name.path(isOpaque ? "id" : "sub").asText();
        return Stream.concat(
                        hasGeneratedIssuer && !event.tokenIssuers().isEmpty()
                                ? Stream.empty()
                                : Stream.of(event.issuer()),
                        event.tokenIssuers().stream())
                .<JsonNode>map(issuer -> new SimpleSubject.Known(SubjectFormat.ISS_SUB, issuer, id).json())
                .toList();
    }

    /**
     * Returns a subject in which each simple identifier is replaced by the function's result. A member that has no
     * identifier left is removed, and a simple subject then becomes an empty object.
     */
    public static ObjectNode replaceNames(ObjectNode subject, Function<JsonNode, List<JsonNode>> replacement) {
        String format = subject.path("format").asText();
        if (format.equals("complex")) {
            ObjectNode members = Json.object();
            subject.forEachEntry((member, value) -> members.set(
                    member,
                    value instanceof ObjectNode simple && simple.has("format")
                            ? replaceNames(simple, replacement)
                            : value));
            return members.removeIf(value -> value.isObject() && value.isEmpty());
        }
        List<JsonNode> names = (format.equals("aliases")
                        ? subject.path("identifiers").valueStream()
                        : Stream.<JsonNode>of(subject))
                .flatMap(name -> replacement.apply(name).stream())
                .distinct()
                .toList();
        if (names.size() <= 1) {
            return names.isEmpty() ? Json.object() : names.get(0).deepCopy();
        }
        return Json.object()
                .put("format", "aliases")
                .set("identifiers", Json.array().addAll(names));
    }

    /** Returns the claims of a SET that carries this event. SSF §4.1 forbids {@code sub} and {@code exp}. */
    public ObjectNode claims(String issuer, String audience, UUID jti, Instant issuedAt) {
        ObjectNode claims = Json.object()
                .put("iss", issuer)
                .put("aud", audience)
                .put("jti", jti.toString())
                .put("iat", issuedAt.getEpochSecond())
                .put("txn", txn);
        if (!subject.isEmpty()) {
            claims.set("sub_id", subject);
        }
        claims.putObject("events").set(type, data);
        return claims;
    }
}
