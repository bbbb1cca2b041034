package io.ssfhub.source.stream;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.source.discovery.TransmitterMetadata;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.StreamRequestChanges;
import io.ssfhub.validation.token.Trait;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The stream configuration that the hub requests for a source: the receiver-supplied fields of SSF §8.1.1.
 *
 * @param description names the hub and the source, so that the hub can recognize its own polled stream later
 * @param vendorFields additional fields that the source's profile requires; a null value removes a field from the
 *     request
 */
record StreamRequest(
        DeliveryMethod delivery,
        String method,
        String pushUrl,
        @Nullable Secret pushAuthorization,
        List<String> events,
        String description,
        ObjectNode vendorFields,
        StreamRequestChanges operatorChanges) {

    static StreamRequest of(
            Source source, TransmitterMetadata metadata, StreamRecord record, String publicUrl, String installation) {
        ObjectNode dialect = Json.object();
        if (source.profile().has(Trait.STREAM_FORMAT)) {
            dialect.put("format", "iss_sub").putNull("description");
        }
        if (source.profile().has(Trait.RECEIVER_NAMES_AUDIENCE)) {
            dialect.set(
                    "aud",
                    Json.array(source.audiences().isEmpty() ? List.of(source.pushUrl(publicUrl)) : source.audiences()));
        }
        StreamRequestChanges changes = source.stream().requestChanges();
        return new StreamRequest(
                source.delivery(),
                metadata.deliveryMethodUri(source.delivery()),
                source.pushUrl(publicUrl),
                record.pushAuthorization(source),
                source.stream().eventsRequested(),
                changes.added().path("description").asText("ssf-hub " + source.name() + " at " + installation),
                dialect,
                changes);
    }

    /**
     * Returns a digest of this request. It is keyed with the stream's secret, because the request contains the push
     * credential and the digest is stored unencrypted.
     */
    UUID digest(StreamRecord record) {
        return Digest.uuid(record.secret()
                .derive(Json.write(createBody().without("description")))
                .value());
    }

    boolean isOwnStream(StreamConfiguration stream) {
        return description.equals(stream.description())
                || (stream.uses(DeliveryMethod.PUSH) && pushUrl.equals(stream.endpointUrl()));
    }

    /**
     * Returns whether the stream already matches this request. This is always false for push, because a transmitter
     * does not have to reveal which push credential it has.
     */
    boolean isSatisfiedBy(StreamConfiguration stream) {
        return delivery == DeliveryMethod.POLL
                && stream.uses(delivery)
                && stream.eventsRequested().equals(Set.copyOf(events))
                && isOwnStream(stream);
    }

    ObjectNode createBody() {
        ObjectNode json = Json.object();
        ObjectNode deliveryJson = json.putObject("delivery").put("method", method);
        if (delivery == DeliveryMethod.PUSH) {
            deliveryJson.put("endpoint_url", pushUrl);
            if (pushAuthorization != null) {
                deliveryJson.put(StreamConfiguration.AUTHORIZATION_HEADER, pushAuthorization.value());
            }
        }
        json.put("description", description)
                .<ObjectNode>set("events_requested", Json.array(events))
                .setAll(vendorFields.deepCopy());
        operatorChanges.applyTo(json);
        json.properties().removeIf(field -> field.getValue().isNull());
        return json;
    }

    /**
     * Builds the body of a PATCH request. It omits {@code delivery} if the stream is already polled, because Keycloak
     * drops {@code aud} when it receives {@code delivery} without the poll URL.
     */
    ObjectNode updateBody(StreamConfiguration current) {
        return delivery == DeliveryMethod.POLL && current.uses(delivery)
                ? createBody().without("delivery")
                : createBody();
    }

    /** Builds the body of a PUT request. It repeats the poll URL, without which Keycloak drops {@code aud}. */
    ObjectNode replaceBody(StreamConfiguration current) {
        ObjectNode json = createBody();
        if (delivery == DeliveryMethod.POLL && current.uses(delivery) && current.endpointUrl() != null) {
            json.withObjectProperty("delivery").put("endpoint_url", current.endpointUrl());
        }
        return json;
    }
}
