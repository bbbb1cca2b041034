package io.ssfhub.source.stream;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.Source;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A stream's configuration as the transmitter reports it (SSF §8.1.1). Some transmitters echo the push credential,
 * which is masked here.
 */
public record StreamConfiguration(ObjectNode json) {
    static final String AUTHORIZATION_HEADER = "authorization_header";

    static StreamConfiguration of(JsonNode received) {
        if (!(received.deepCopy() instanceof ObjectNode json)) {
            throw new MalformedException("expected a stream's configuration as a JSON object");
        }
        for (JsonNode holder : json.findParents(AUTHORIZATION_HEADER)) {
            ((ObjectNode) holder).put(AUTHORIZATION_HEADER, Secret.MASK);
        }
        StreamConfiguration stream = new StreamConfiguration(json);
        if (!Text.isPrintable(stream.id())) {
            throw new MalformedException("'stream_id' holds an invisible character");
        }
        return stream;
    }

    /** Returns the stream ID, or an empty string if the transmitter follows an older draft without stream IDs. */
    public String id() {
        return json.path("stream_id").asText("");
    }

    public List<String> audiences() {
        return Json.texts(json.path("aud"));
    }

    public boolean uses(DeliveryMethod delivery) {
        JsonNode settings = json.path("delivery");
        String method =
                settings.path("method").asText(settings.path("delivery_method").asText(DeliveryMethod.POLL.urn()));
        return delivery.isNamedBy(method);
    }

    /** Returns the URL that events are pushed to or polled from. */
    public @Nullable String endpointUrl() {
        return Json.text(json.path("delivery"), json.path("delivery").has("url") ? "url" : "endpoint_url");
    }

    Set<String> eventsRequested() {
        return Set.copyOf(Json.texts(json.path("events_requested")));
    }

    /** Returns the event types that the transmitter delivers, or null if it does not report them. */
    public @Nullable List<String> eventsDelivered() {
        return json.has("events_delivered") ? Json.texts(json.get("events_delivered")) : null;
    }

    @Nullable
    String description() {
        return Json.text(json, "description");
    }

    Duration minVerificationInterval() {
        return seconds("min_verification_interval");
    }

    /** Returns the stream's inactivity timeout, or zero if it has none. */
    Duration inactivityTimeout() {
        return seconds("inactivity_timeout");
    }

    private Duration seconds(String field) {
        return Duration.ofSeconds(Math.max(0, Math.min(json.path(field).asLong(), Integer.MAX_VALUE)));
    }

    /** Checks that the stream's issuer and audience match the source (SSF §8.1.1.1 and §8.1.1.1.1). */
    StreamConfiguration requireMatches(Source source) {
        String issuer = json.path("iss").asText("");
        if (!source.hasIssuer(issuer)) {
            throw new StepFailedException(
                    Step.STREAM,
                    "the stream's iss is " + Text.quoted(issuer) + ", not the source's issuer "
                            + Text.quoted(source.issuer()),
                    source.adviceOnIssuer(
                            issuer,
                            "The hub does not use such a stream. Check the issuer,"
                                    + " and that the credential belongs to it."));
        }
        boolean audienceMatches = source.audiences().isEmpty()
                ? !audiences().isEmpty()
                : audiences().isEmpty() || !Collections.disjoint(source.audiences(), audiences());
        if (!audienceMatches) {
            throw audiences().isEmpty()
                    ? new StepFailedException(
                            Step.STREAM, "the stream has no aud", "Set the source's audience to the aud of its tokens.")
                    : new StepFailedException(
                            Step.STREAM,
                            "the stream's aud is " + Text.quoted(String.join(", ", audiences()))
                                    + ", which is not the source's audience",
                            "Correct the source's audience, or leave it out to accept the stream's.");
        }
        return this;
    }
}
