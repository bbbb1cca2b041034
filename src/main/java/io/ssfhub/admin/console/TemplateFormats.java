package io.ssfhub.admin.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.qute.TemplateExtension;
import io.ssfhub.core.event.EventType;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Qute extension methods that format values. Templates call them by name, as in {@code {time.ago}}. */
@TemplateExtension
final class TemplateFormats {
    private static final DateTimeFormatter UTC = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss 'UTC'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private TemplateFormats() {}

    static String ago(String time) {
        long seconds = Duration.between(Instant.parse(time), Instant.now()).toSeconds();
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

    static String utc(String time) {
        return UTC.format(Instant.parse(time));
    }

    static String shortType(String uri) {
        EventType type = EventType.ofUri(uri);
        return type == null ? uri : type.shortName();
    }

    static String words(String label) {
        return label.replace('_', ' ');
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
    static String tone(String label) {
        return switch (label) {
            case "active", "ok", "delivered", "unblock", "unblock_device", "compliant" -> "good";
            case "failing",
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
}
