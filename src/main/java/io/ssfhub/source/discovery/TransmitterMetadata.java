package io.ssfhub.source.discovery;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.httpclient.MetadataDocuments;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.source.settings.DeliveryMethod;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A transmitter's configuration metadata (SSF §7.1). */
public record TransmitterMetadata(JsonNode json) {
    private static final String OAUTH = "urn:ietf:rfc:6749";

    /** The endpoint URLs that the metadata can contain. */
    public enum Endpoint {
        JWKS_URI,
        CONFIGURATION_ENDPOINT,
        STATUS_ENDPOINT,
        ADD_SUBJECT_ENDPOINT,
        REMOVE_SUBJECT_ENDPOINT,
        VERIFICATION_ENDPOINT
    }

    public boolean has(Endpoint endpoint) {
        return Json.text(json, Json.label(endpoint)) != null;
    }

    public URI url(Endpoint endpoint, Step step) {
        URI url = MetadataDocuments.url(json, Json.label(endpoint));
        if (url == null) {
            throw StepFailedException.notSupported(
                    step,
                    "the transmitter's metadata has no " + Json.label(endpoint),
                    switch (endpoint) {
                        case JWKS_URI -> "Set jwks_uri on the source.";
                        case CONFIGURATION_ENDPOINT ->
                            "Set the stream up by hand, and give the source an audience in place of auth.";
                        default -> "This transmitter does not offer that.";
                    });
        }
        return url;
    }

    private List<String> deliveryMethods() {
        return Json.texts(json.path("delivery_methods_supported"));
    }

    boolean offers(DeliveryMethod delivery) {
        return deliveryMethods().isEmpty() || deliveryMethods().stream().anyMatch(delivery::isNamedBy);
    }

    /** Returns the identifier that the transmitter uses for a delivery method: the standard URN or a legacy URI. */
    public String deliveryMethodUri(DeliveryMethod delivery) {
        List<String> supported = deliveryMethods();
        return supported.isEmpty() || supported.contains(delivery.urn())
                ? delivery.urn()
                : supported.stream().filter(delivery::isNamedBy).findFirst().orElseThrow(() -> notOffered(delivery));
    }

    StepFailedException notOffered(DeliveryMethod delivery) {
        return new StepFailedException(
                Step.DISCOVERY,
                "the transmitter does not offer " + Json.label(delivery) + ", only "
                        + Text.printable(String.join(", ", deliveryMethods()), 300),
                "Change the source's delivery.");
    }

    /**
     * Returns the poll URL of a transmitter that has no stream API. Login.gov has published the {@code delivery} field
     * both as an array and as an object, so both forms are accepted.
     */
    public URI pollUrl() {
        JsonNode deliveries = json.path("delivery");
        return (deliveries.isArray() ? deliveries.valueStream() : Stream.of(deliveries))
                .filter(each -> DeliveryMethod.POLL.isNamedBy(
                        each.path("delivery_method").asText(each.path("method").asText(DeliveryMethod.POLL.urn()))))
                .flatMap(each ->
                        Stream.ofNullable(MetadataDocuments.url(each, each.has("url") ? "url" : "endpoint_url")))
                .findFirst()
                .orElseThrow(() -> new StepFailedException(
                        Step.DISCOVERY,
                        "the transmitter's metadata names no address to poll",
                        "Set the source's poll_url."));
    }

    public List<String> criticalSubjectMembers() {
        return Json.texts(json.path("critical_subject_members"));
    }

    public boolean startsWithoutSubjects() {
        return "NONE".equalsIgnoreCase(json.path("default_subjects").textValue());
    }

    /** Returns the URNs of the authorization schemes that the transmitter supports (SSF §7.1.1). */
    public List<String> authorizationSchemes() {
        return json.path("authorization_schemes")
                .valueStream()
                .flatMap(scheme -> Json.texts(scheme.path("spec_urn")).stream())
                .toList();
    }

    /** Lists the requirements of the CAEP Interoperability Profile §2.3 that this metadata does not meet. */
    public List<String> interoperabilityGaps() {
        List<String> gaps = new ArrayList<>();
        if (!json.path("spec_version").asText().matches("1_0|(1_[1-9]|[2-9]_).*")) {
            gaps.add("a spec_version of 1_0 or greater");
        }
        if (json.path("delivery_methods_supported").isEmpty()) {
            gaps.add("delivery_methods_supported");
        }
        Stream.of(
                        Endpoint.JWKS_URI,
                        Endpoint.CONFIGURATION_ENDPOINT,
                        Endpoint.STATUS_ENDPOINT,
                        Endpoint.VERIFICATION_ENDPOINT)
                .filter(endpoint -> !has(endpoint))
                .forEach(endpoint -> gaps.add(Json.label(endpoint)));
        if (!authorizationSchemes().contains(OAUTH)) {
            gaps.add("the authorization scheme " + OAUTH);
        }
        return gaps;
    }
}
