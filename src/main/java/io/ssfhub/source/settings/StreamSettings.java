package io.ssfhub.source.settings;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Subject;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import io.ssfhub.validation.token.Profile;
import io.ssfhub.validation.token.Trait;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A source's settings for its managed stream.
 *
 * @param eventsRequested the URIs of the event types to request
 * @param id the ID of an existing stream that the hub should adopt
 * @param verifyEvery the interval between verifications; zero to verify only a new stream
 * @param pollUrl the poll URL of a stream that was set up manually
 * @param managementUrl the base URL of Google's stream API
 */
public record StreamSettings(
        List<String> eventsRequested,
        List<Subject> subjects,
        @Nullable String id,
        Duration verifyEvery,
        @Nullable URI pollUrl,
        @Nullable URI managementUrl,
        StreamRequestChanges requestChanges) {
    private static final Duration DEFAULT_VERIFY_EVERY = Duration.ofMinutes(15);
    private static final URI GOOGLE_MANAGEMENT_URL = URI.create("https://risc.googleapis.com/v1beta");

    static StreamSettings read(Fields source, Profile profile, NetworkPolicyReader network) {
        List<String> events = source.texts("events").stream()
                .map(name -> source.parsed("events", name, EventType::resolve))
                .distinct()
                .toList();
        URI managementUrl = network.url(source, "management_url");
        return new StreamSettings(
                events.isEmpty() ? profile.defaultEvents() : events,
                subjects(source),
                source.text("stream_id"),
                source.duration("verify_every", DEFAULT_VERIFY_EVERY),
                network.url(source, "poll_url"),
                managementUrl == null && profile.has(Trait.GOOGLE_STREAM_API) ? GOOGLE_MANAGEMENT_URL : managementUrl,
                StreamRequestChanges.read(source));
    }

    private static List<Subject> subjects(Fields source) {
        JsonNode configured = source.raw("subjects");
        if (!configured.isMissingNode() && !configured.isArray()) {
            throw source.invalid(
                    "subjects",
                    "expected a list of subjects such as {\"format\": \"email\", \"email\": \"alice@example.com\"}");
        }
        List<Subject> subjects = new ArrayList<>();
        for (JsonNode element : configured) {
            subjects.add(source.parsed("subjects", element, json -> Subject.read(json, "[" + subjects.size() + "]")));
        }
        return subjects.stream().distinct().toList();
    }

    /** Returns whether the hub needs the transmitter's metadata to locate the stream. */
    public boolean needsMetadata() {
        return pollUrl == null && managementUrl == null;
    }
}
