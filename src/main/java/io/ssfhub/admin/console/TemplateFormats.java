package io.ssfhub.admin.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.qute.TemplateExtension;
import io.ssfhub.admin.check.Explanations;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.subjects.FactReport;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Qute extension methods that format values. Templates call them by name, as in {@code {time.ago}}. */
@TemplateExtension
final class TemplateFormats {
    private static final DateTimeFormatter UTC = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss 'UTC'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private TemplateFormats() {}

    static String ago(Instant time) {
        long seconds = Duration.between(time, Instant.now()).toSeconds();
        long absoluteSeconds = Math.abs(seconds);
        String span = absoluteSeconds < 90
                ? absoluteSeconds + " s"
                : absoluteSeconds < 5400
                        ? absoluteSeconds / 60 + " min"
                        : absoluteSeconds < 172_800
                                ? absoluteSeconds / 3600 + " h"
                                : absoluteSeconds / 86_400 + " days";
        return seconds < 0 ? "in " + span : span + " ago";
    }

    static String utc(Instant time) {
        return UTC.format(time);
    }

    static String shortType(String uri) {
        EventType type = EventType.ofUri(uri);
        return type == null ? uri : type.shortName();
    }

    static String label(Object value) {
        return value instanceof Enum<?> constant ? Json.label(constant) : value.toString();
    }

    /** The API keeps the released word "refused". The console says "rejected". */
    static String words(Object value) {
        return label(value).replace('_', ' ').replace("refused", "rejected");
    }

    /** Turns a message of the API into a sentence. */
    static String sentence(String text) {
        return capitalized(text) + (text.isEmpty() || text.endsWith(".") ? "" : ".");
    }

    static String joined(List<?> values) {
        return values.stream().map(TemplateFormats::label).collect(Collectors.joining(", "));
    }

    static String pretty(JsonNode json) {
        return json.toPrettyString().replace("\" : ", "\": ");
    }

    static String compact(JsonNode json) {
        return Json.write(json);
    }

    static String explanation(Decision.Code code) {
        return Explanations.of(code);
    }

    /** URL-encodes a value for use in a query string. */
    static String encoded(String value) {
        return URLEncoder.encode(value, UTF_8);
    }

    /** Returns the identifier's value from a subject key, without the kind and the issuer. */
    static String keyValue(String key) {
        return key.matches("(iss_sub|opaque|token):.*#.*")
                ? key.substring(key.indexOf('#') + 1)
                : key.substring(key.indexOf(':') + 1);
    }

    /** Returns the CSS class that colours a state, result, effect or risk level. */
    static String tone(Object value) {
        return switch (label(value)) {
            case "active", "allowed", "enabled", "ok", "delivered", "unblock", "unblock_device", "compliant" -> "good";
            case "failing",
                    "denied",
                    "expired",
                    "failed",
                    "refused",
                    "disabled",
                    "high",
                    "revoke",
                    "block",
                    "block_device",
                    "blocked",
                    "revoked",
                    "not_compliant",
                    "ended" -> "bad";
            case "connecting",
                    "warning",
                    "verifying",
                    "paused",
                    "suspended",
                    "waiting",
                    "pending",
                    "postponed",
                    "held",
                    "holding",
                    "medium",
                    "stale",
                    "set_risk" -> "warn";
            default -> "plain";
        };
    }

    static EventView view(EventReport event) {
        return EventView.of(event);
    }

    static FactSubjectForm subjectForm(FactReport fact) {
        return FactSubjectForm.of(fact);
    }

    static String sender(String source) {
        return source.equals(SecurityEvent.OPERATOR) ? "an operator" : source;
    }

    static String capitalized(String text) {
        return text.isEmpty() ? "" : Character.toUpperCase(text.charAt(0)) + text.substring(1);
    }

    @TemplateExtension(namespace = "list")
    static List<String> of(String... values) {
        return List.of(values);
    }
}
