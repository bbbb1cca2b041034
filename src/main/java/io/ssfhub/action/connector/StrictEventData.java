package io.ssfhub.action.connector;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.DefaultEffects;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.RiskFacts;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Timestamps;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives the fields of a {@link StrictEvent} their standard form. Fields that no standard defines are kept. */
final class StrictEventData {
    private static final Set<String> INITIATORS = Set.of("admin", "user", "policy", "system");
    private static final Set<String> CREDENTIAL_TYPES = Set.of(
            "password",
            "pin",
            "x509",
            "fido2-platform",
            "fido2-roaming",
            "fido-u2f",
            "verifiable-credential",
            "phone-voice",
            "phone-sms",
            "app");
    private static final List<String> CHANGE_TYPES = List.of("create", "revoke", "update", "delete");
    private static final List<String> OPTIONAL_TEXT_FIELDS = List.of(
            "friendly_name",
            "x509_issuer",
            "x509_serial",
            "fido2_aaguid",
            "risk_reason",
            "previous_level",
            "fp_ua",
            "acr",
            "ext_id");
    private static final Pattern LANGUAGE_TAG = Pattern.compile("[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8}){0,8}");
    private static final Pattern NIST_LEVEL = Pattern.compile("(?:nist-)?([aif]al)\\d");

    private final SecurityEvent event;
    private final ObjectNode data;

    private StrictEventData(SecurityEvent event) {
        this.event = event;
        this.data = event.data().deepCopy();
    }

    /**
     * Returns the event's data for the outgoing type. Throws {@link MalformedException} if a required value is lacking.
     */
    static ObjectNode of(SecurityEvent event, String outgoingType) {
        return new StrictEventData(event).convert(EventType.ofUri(outgoingType));
    }

    private ObjectNode convert(@Nullable EventType type) {
        data.remove("subject");
        if (event.source().equals(SecurityEvent.OPERATOR)) {
            // The operator's name and the lifted facts are the hub's own records.
            data.remove(List.of("operator", "lifted"));
        }
        convertTimestamp();
        if (type == null) {
            return data;
        }
        keepOneOf("initiating_entity", INITIATORS);
        convertReason("reason_admin");
        convertReason("reason_user");
        OPTIONAL_TEXT_FIELDS.forEach(this::convertText);
        switch (type) {
            case CREDENTIAL_CHANGE -> {
                convertCredentialType();
                data.put(
                        "change_type",
                        CHANGE_TYPES.stream()
                                .filter(word("change_type")::startsWith)
                                .findFirst()
                                .orElse("update"));
            }
            case CREDENTIAL_COMPROMISE -> convertCredentialType();
            case TOKEN_CLAIMS_CHANGE -> convertClaims();
            case ASSURANCE_LEVEL_CHANGE -> convertAssurance();
            case DEVICE_COMPLIANCE_CHANGE -> convertCompliance();
            case RISK_LEVEL_CHANGE -> convertRisk();
            case SESSION_ESTABLISHED -> {
                if (data.has("amr")) {
                    data.set("amr", Json.array(Json.texts(data.get("amr"))));
                }
            }
            case IDENTIFIER_CHANGED -> {
                JsonNode otherSpelling = data.remove("new_value");
                if (otherSpelling != null) {
                    data.putIfAbsent("new-value", otherSpelling);
                }
            }
            default -> {}
        }
        return data;
    }

    /**
     * Without a timestamp, the receiver would use the new SET's later iat, and revoke sign-ins made after the event.
     */
    private void convertTimestamp() {
        Instant stated = Timestamps.read(data.path("event_timestamp"));
        Instant time = stated == null || stated.isAfter(event.issuedAt()) || stated.isAfter(event.receivedAt())
                ? event.effectiveAt()
                : stated;
        data.put("event_timestamp", time.getEpochSecond());
    }

    /** CAEP §2: a reason is an object with at least one message, each under a language tag. */
    private void convertReason(String field) {
        JsonNode reason = data.path(field);
        ObjectNode messages = Json.object();
        reason.forEachEntry((language, message) -> {
            String tag = language.replace('_', '-');
            if (isText(message) && LANGUAGE_TAG.matcher(tag).matches()) {
                messages.set(tag, message);
            }
        });
        if (messages.isEmpty()) {
            Stream.concat(Stream.of(reason), reason.valueStream())
                    .filter(StrictEventData::isText)
                    .findFirst()
                    .ifPresent(message -> messages.set("en", message));
        }
        if (messages.isEmpty()) {
            data.remove(field);
        } else {
            data.set(field, messages);
        }
    }

    /** CAEP §3.3.1 requires a type, and allows types beyond its own list. */
    private void convertCredentialType() {
        if (CREDENTIAL_TYPES.contains(word("credential_type"))) {
            data.put("credential_type", word("credential_type"));
        } else if (!isText(data.path("credential_type"))) {
            data.put("credential_type", "unknown");
        }
    }

    /**
     * CAEP §3.2.1 requires a claim. If the sender names none, only the time of the change is known (OIDC Core §5.1).
     */
    private void convertClaims() {
        if (!data.path("claims").isObject() || data.path("claims").isEmpty()) {
            data.putObject("claims").set("updated_at", data.get("event_timestamp"));
        }
    }

    private void convertAssurance() {
        convertText("current_level");
        if (!data.has("current_level")) {
            throw new MalformedException("the event has no current_level, which CAEP requires");
        }
        if (!isText(data.path("namespace"))) {
            Matcher nist = NIST_LEVEL.matcher(word("current_level"));
            data.put("namespace", nist.matches() ? "NIST-" + nist.group(1).toUpperCase(Locale.ROOT) : event.issuer());
        }
        if (DefaultEffects.of(event.type(), data) == Effect.REVOKE) {
            data.put("change_direction", "decrease");
        }
        keepOneOf("change_direction", Set.of("increase", "decrease"));
    }

    private void convertCompliance() {
        Effect effect = event.effect() == Effect.BLOCK_DEVICE || event.effect() == Effect.UNBLOCK_DEVICE
                ? event.effect()
                : effectOfStatus("current_status");
        if (effect == Effect.NONE) {
            throw new MalformedException("the event has no known current_status, which CAEP requires");
        }
        boolean complies = effect == Effect.UNBLOCK_DEVICE;
        Effect previous = effectOfStatus("previous_status");
        boolean complied = previous == Effect.NONE ? !complies : previous == Effect.UNBLOCK_DEVICE;
        data.put("previous_status", complied ? "compliant" : "not-compliant")
                .put("current_status", complies ? "compliant" : "not-compliant");
    }

    private Effect effectOfStatus(String field) {
        return DefaultEffects.of(
                EventType.DEVICE_COMPLIANCE_CHANGE.uri(), Json.object().put("current_status", word(field)));
    }

    private void convertRisk() {
        RiskLevel current = RiskLevel.fromEventData(data);
        if (current == null && event.effect() != Effect.SET_RISK) {
            throw new MalformedException("the event has no known current_level, which CAEP requires");
        }
        data.put("current_level", caepLevel(requireNonNullElse(current, RiskLevel.HIGH)));
        RiskLevel previous = RiskLevel.fromName(word("previous_level"));
        if (previous == null) {
            data.remove("previous_level");
        } else {
            data.put("previous_level", caepLevel(previous));
        }
        SubjectPart principal = RiskFacts.principalOf(event);
        if (principal != SubjectPart.OTHER || !isText(data.path("principal"))) {
            boolean isUnstated = principal == SubjectPart.SUBJECT || principal == SubjectPart.OTHER;
            data.put("principal", (isUnstated ? SubjectPart.USER : principal).name());
        }
    }

    /** CAEP §3.8.1 has no level below LOW. */
    private static String caepLevel(RiskLevel level) {
        return (level == RiskLevel.NONE ? RiskLevel.LOW : level).name();
    }

    private void convertText(String field) {
        JsonNode value = data.path(field);
        if (value.isNumber()) {
            data.put(field, value.asText());
        } else if (!isText(value)) {
            data.remove(field);
        }
    }

    private void keepOneOf(String field, Set<String> allowed) {
        if (allowed.contains(word(field))) {
            data.put(field, word(field));
        } else {
            data.remove(field);
        }
    }

    private String word(String field) {
        return data.path(field).asText("").strip().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static boolean isText(JsonNode value) {
        return value.isTextual() && !value.textValue().isBlank();
    }
}
