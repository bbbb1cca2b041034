package io.ssfhub.action.connector;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.DefaultEffects;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.SimpleSubject;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectFormat;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.RiskFacts;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.httpclient.Urls;
import java.net.URI;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A target that converts an event to the format that Okta's Security Event Token API requires, and pushes it. */
record OktaForwarder(SetForwarder forwarder, LogoutScope scope) implements Target {
    private static final Set<EventType> SUPPORTED_TYPES = EnumSet.of(
            EventType.RISK_LEVEL_CHANGE,
            EventType.USER_RISK_CHANGE,
            EventType.DEVICE_RISK_CHANGE,
            EventType.IP_CHANGE,
            EventType.DEVICE_COMPLIANCE_CHANGE,
            EventType.SESSION_REVOKED,
            EventType.SESSIONS_REVOKED,
            EventType.IDENTIFIER_CHANGED);
    private static final Set<String> INITIATORS = Set.of("admin", "user", "policy", "system");

    static OktaForwarder read(Fields action, URI url) {
        String org = Urls.origin(url);
        URI endpoint = url.getRawPath().length() > 1 ? url : URI.create(org + "/security/api/v1/security-events");
        return new OktaForwarder(
                new SetForwarder(endpoint, requireNonNullElse(action.text("audience"), org), false),
                LogoutScope.read(action, org));
    }

    @Override
    public boolean supports(String eventType) {
        return SUPPORTED_TYPES.contains(EventType.ofUri(eventType));
    }

    @Override
    public Set<String> issuers() {
        return scope.issuers();
    }

    @Override
    public boolean isOwnEvent(SecurityEvent event, EventOrigin sender) {
        return scope.isFromTheTarget(event, sender);
    }

    @Override
    public Uni<DeliveryPlan> plan(DeliveryContext context) {
        SecurityEvent event = context.event();
        try {
            EventType type = typeOf(event);
            ObjectNode data = fieldsOf(type, event)
                    .put("event_timestamp", event.effectiveAt().getEpochSecond());
            if (type != EventType.IDENTIFIER_CHANGED) {
                addCause(data, event);
            }
            data.set("subject", subjectOf(type, event));
            return forwarder.push(
                    context,
                    // Okta wants the subject inside the event, and no sub_id.
                    new StrictEvent(type.uri(), Json.object(), data, StrictEvent.txnOf(event)),
                    LoopFingerprint.ofLogout(issuers(), LoopFingerprint.subjectValues(event)));
        } catch (MalformedException e) {
            return DeliveryPlan.skip("Okta cannot take this event: " + e.getMessage());
        }
    }

    private EventType typeOf(SecurityEvent event) {
        EventType type = EventType.ofUri(event.type());
        if (type == null || !SUPPORTED_TYPES.contains(type)) {
            throw new MalformedException("it has no such type");
        }
        if (type == EventType.SESSION_REVOKED || type == EventType.SESSIONS_REVOKED) {
            if (scope.isOneSession(EventReach.of(event))) {
                throw new MalformedException(LogoutScope.SINGLE_SESSION_UNSUPPORTED);
            }
            return EventType.SESSION_REVOKED;
        }
        return type != EventType.RISK_LEVEL_CHANGE
                ? type
                : switch (RiskFacts.principalOf(event)) {
                    case USER, SUBJECT -> EventType.USER_RISK_CHANGE;
                    case DEVICE -> EventType.DEVICE_RISK_CHANGE;
                    default -> throw new MalformedException("it keeps risk for users and devices only");
                };
    }

    /**
     * Builds the fields specific to the event type. Okta also requires the previous value, which is optional in CAEP.
     */
    private static ObjectNode fieldsOf(EventType type, SecurityEvent event) {
        JsonNode sent = event.data();
        ObjectNode fields = Json.object();
        return switch (type) {
            case USER_RISK_CHANGE, DEVICE_RISK_CHANGE ->
                fields.put(
                                "current_level",
                                Json.label(require(RiskLevel.fromEventData(sent), "it states no known level")))
                        .put(
                                "previous_level",
                                Json.label(requireNonNullElse(
                                        RiskLevel.fromName(
                                                sent.path("previous_level").asText("")),
                                        RiskLevel.NONE)));
            case DEVICE_COMPLIANCE_CHANGE -> {
                Effect effect = DefaultEffects.of(event.type(), sent);
                boolean complies = require(effect == Effect.NONE ? null : effect, "it states no known status")
                        == Effect.UNBLOCK_DEVICE;
                yield fields.put("current_status", complies ? "compliant" : "not-compliant")
                        .put("previous_status", complies ? "not-compliant" : "compliant");
            }
            case IP_CHANGE ->
                fields.put("current_ip_address", Json.requiredText(sent, "current_ip_address"))
                        .put("previous_ip_address", Json.requiredText(sent, "previous_ip_address"));
            case IDENTIFIER_CHANGED ->
                fields.put("new-value", Json.text(sent, sent.has("new-value") ? "new-value" : "new_value"))
                        .removeNulls();
            default -> {
                Stream.of("current_ip", "current_user_agent", "last_known_ip", "last_known_user_agent")
                        .forEach(name -> fields.put(name, Json.text(sent, name)));
                yield fields.removeNulls();
            }
        };
    }

    /**
     * Adds the initiator and the reasons. Okta requires at least one of {@code reason_admin} and {@code reason_user}.
     */
    private static void addCause(ObjectNode data, SecurityEvent event) {
        String initiator = event.data().path("initiating_entity").asText("").toLowerCase(Locale.ROOT);
        if (INITIATORS.contains(initiator)) {
            data.put("initiating_entity", initiator);
        }
        for (String member : List.of("reason_admin", "reason_user")) {
            JsonNode reason = event.data().path(member);
            Stream.concat(Stream.of(reason, reason.path("en")), reason.valueStream())
                    .filter(text -> text.isTextual() && !text.textValue().isBlank())
                    .findFirst()
                    .ifPresent(text -> data.putObject(member).set("en", text));
        }
        if (!data.has("reason_admin") && !data.has("reason_user")) {
            data.putObject("reason_admin")
                    .put(
                            "en",
                            requireNonNullElse(
                                    Json.text(event.data(), "risk_reason"), "Reported by " + event.source()));
        }
    }

    /** Builds the subject for Okta, which is always complex and lacks the {@code format} field that SSF 1.0 added. */
    private ObjectNode subjectOf(EventType type, SecurityEvent event) {
        Subject sent = require(event.subject(), "it has no subject");
        boolean isOfDevice = type == EventType.DEVICE_RISK_CHANGE || type == EventType.DEVICE_COMPLIANCE_CHANGE;
        List<SimpleSubject.Known> simple = sent.knownNames(SubjectPart.SUBJECT);
        boolean isSimpleDevice = isOfDevice && simple.stream().anyMatch(name -> name.format() != SubjectFormat.EMAIL);
        SubjectPart simplePart = isSimpleDevice ? SubjectPart.DEVICE : SubjectPart.USER;
        ObjectNode subject = Json.object();
        for (SubjectPart part : List.of(SubjectPart.USER, SubjectPart.DEVICE, SubjectPart.TENANT)) {
            (part == simplePart && !simple.isEmpty() ? simple : sent.knownNames(part))
                    .stream()
                            // Okta answers 202 for a user that it does not know, so another party's ID would be
                            // reported as delivered.
                            .filter(name -> part != SubjectPart.USER
                                    || name.format() == SubjectFormat.EMAIL
                                    || scope.understands(name, event))
                            // Prefer the email identifier, because Okta looks up its users by email address.
                            .min(Comparator.comparing(name -> name.format() != SubjectFormat.EMAIL))
                            .ifPresent(name -> subject.set(Json.label(part), name.json()));
        }
        require(
                subject.has("user") || (isOfDevice && subject.has("device")) ? subject : null,
                "its subject names no user by an email address or an ID of the Okta organisation");
        return subject;
    }

    private static <T> T require(@Nullable T value, String errorMessage) {
        if (value == null) {
            throw new MalformedException(errorMessage);
        }
        return value;
    }
}
