package io.ssfhub.transmitter.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.httpclient.UntrustedUrls;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import io.ssfhub.transmitter.stream.PushEndpoint;
import io.ssfhub.transmitter.stream.StreamSpec;
import jakarta.inject.Singleton;
import java.net.URI;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and writes a stream's configuration (SSF §8.1.1). Unknown fields are ignored. */
@Singleton
final class StreamJson {
    private static final int MAX_DESCRIPTION_LENGTH = 500;
    private static final int MAX_REQUESTED_TYPES = 200;
    private static final int MAX_HEADER_LENGTH = 8192;
    private static final String AUTHORIZATION = "authorization_header";
    private static final List<String> TRANSMITTER_SUPPLIED =
            List.of("iss", "aud", "events_supported", "events_delivered", "min_verification_interval");

    private final TransmitterUrls urls;
    private final OutboundStreamStore streams;

    StreamJson(TransmitterUrls urls, OutboundStreamStore streams) {
        this.urls = urls;
        this.streams = streams;
    }

    /** The push credential is masked. A request may repeat the mask to keep the credential. */
    ObjectNode write(Receiver receiver, OutboundStream stream) {
        ObjectNode json = transmitterSupplied(receiver, stream);
        PushEndpoint push = streams.pushEndpointOf(stream);
        json.putObject("delivery")
                .put("method", stream.method().urn())
                .put(
                        "endpoint_url",
                        push == null
                                ? urls.endpoint("poll/" + stream.id())
                                : push.url().toString())
                .put(AUTHORIZATION, push == null || push.authorization() == null ? null : Secret.MASK)
                .removeNulls();
        if (stream.eventsRequested() != null) {
            json.set("events_requested", Json.array(stream.eventsRequested()));
        }
        return json.put("description", stream.description()).removeNulls();
    }

    private ObjectNode transmitterSupplied(Receiver receiver, OutboundStream stream) {
        return Json.object()
                .put("stream_id", stream.id())
                .put("iss", urls.issuer())
                .put("aud", receiver.audience())
                .put(
                        "min_verification_interval",
                        receiver.limits()
                                .minVerificationInterval()
                                .plusMillis(999)
                                .toSeconds())
                .<ObjectNode>set("events_supported", Json.array(receiver.eventsSupported()))
                .set("events_delivered", Json.array(stream.eventsDelivered(receiver)));
    }

    /** Reads the body that creates a stream. A stream without {@code delivery} is polled (§8.1.1.1). */
    StreamSpec readNew(Receiver receiver, ObjectNode body) {
        return new StreamSpec(description(body), eventsRequested(body), push(receiver, body, () -> null));
    }

    /** Reads the body of a PUT, which deletes what it leaves out (§8.1.1.4). */
    StreamSpec readReplacement(Receiver receiver, OutboundStream stream, ObjectNode body) {
        requireExpectedValues(receiver, stream, body);
        return new StreamSpec(
                description(body), eventsRequested(body), push(receiver, body, () -> streams.pushEndpointOf(stream)));
    }

    /** Reads the body of a PATCH, which keeps what it leaves out (§8.1.1.3). */
    StreamSpec readUpdate(Receiver receiver, OutboundStream stream, ObjectNode body) {
        StreamSpec given = readReplacement(receiver, stream, body);
        return new StreamSpec(
                body.has("description") ? given.description() : stream.description(),
                body.has("events_requested") ? given.eventsRequested() : stream.eventsRequested(),
                body.has("delivery") ? given.push() : streams.pushEndpointOf(stream));
    }

    private void requireExpectedValues(Receiver receiver, OutboundStream stream, ObjectNode body) {
        ObjectNode expected = transmitterSupplied(receiver, stream);
        for (String field : TRANSMITTER_SUPPLIED) {
            if (body.hasNonNull(field) && !valuesIn(body.get(field)).equals(valuesIn(expected.path(field)))) {
                throw new InvalidFieldException(
                        field, "is set by the transmitter; repeat its current value, or leave it out");
            }
        }
    }

    private static Set<String> valuesIn(JsonNode value) {
        return (value.isArray() ? value.valueStream() : Stream.of(value))
                .map(JsonNode::asText)
                .collect(Collectors.toSet());
    }

    private static @Nullable String description(ObjectNode body) {
        return freeText(body, "description");
    }

    /** Reads text that is meant for people. SSF lets a transmitter shorten it. */
    static @Nullable String freeText(ObjectNode body, String field) {
        if (body.hasNonNull(field) && !body.get(field).isTextual()) {
            throw new InvalidFieldException(field, "expected text");
        }
        String text = Json.text(body, field);
        return text == null ? null : Text.printable(text, MAX_DESCRIPTION_LENGTH);
    }

    /** A type that the hub does not have is no error (§8.1.1). It is only absent from {@code events_delivered}. */
    private static @Nullable List<String> eventsRequested(ObjectNode body) {
        if (!body.hasNonNull("events_requested")) {
            return null;
        }
        JsonNode types = body.get("events_requested");
        if (!types.isArray() || types.size() > MAX_REQUESTED_TYPES) {
            throw new InvalidFieldException(
                    "events_requested", "expected a list of at most " + MAX_REQUESTED_TYPES + " event type URIs");
        }
        return Json.texts(types).stream()
                .filter(EventType::isUsableUri)
                .distinct()
                .toList();
    }

    private static @Nullable PushEndpoint push(
            Receiver receiver, ObjectNode body, Supplier<@Nullable PushEndpoint> current) {
        if (!body.hasNonNull("delivery")) {
            return null;
        }
        Fields delivery = Fields.ofJson(body).object("delivery");
        String methods = DeliveryMethod.PUSH.urn() + " or " + DeliveryMethod.POLL.urn();
        String method = delivery.requiredText("method", methods);
        if (DeliveryMethod.POLL.isNamedBy(method)) {
            return null;
        }
        if (!DeliveryMethod.PUSH.isNamedBy(method)) {
            throw delivery.invalid("method", "expected " + methods + ", found " + Text.quoted(method));
        }
        URI url = delivery.required(
                "endpoint_url",
                delivery.optional("endpoint_url", text -> UntrustedUrls.parse(text, receiver.network())),
                "the URL that the hub pushes to");
        String header = delivery.raw(AUTHORIZATION).textValue();
        if (!Secret.MASK.equals(header)) {
            if (header != null && header.length() > MAX_HEADER_LENGTH) {
                throw delivery.invalid(AUTHORIZATION, "expected at most " + MAX_HEADER_LENGTH + " characters");
            }
            return new PushEndpoint(url, "".equals(header) ? null : delivery.headerValue(AUTHORIZATION));
        }
        PushEndpoint stored = current.get();
        if (stored == null || !Urls.sameOrigin(stored.url(), url)) {
            throw delivery.invalid(
                    AUTHORIZATION, "expected the header itself, not its mask, because the server changes");
        }
        return new PushEndpoint(url, stored.authorization());
    }
}
