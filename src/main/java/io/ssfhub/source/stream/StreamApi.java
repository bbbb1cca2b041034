package io.ssfhub.source.stream;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.credentials.Credentials;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.httpclient.OutboundResponse;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.source.discovery.Discovery;
import io.ssfhub.source.discovery.TransmitterMetadata.Endpoint;
import io.ssfhub.source.settings.Source;
import io.ssfhub.validation.token.Trait;
import io.vertx.core.http.HttpMethod;
import java.net.URI;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A client for the stream management API (SSF §8.1), with one method per operation. An error response causes a
 * {@link StepFailedException}. So does 202 (accepted but not finished) where the hub needs the operation's result.
 */
class StreamApi {
    private static final String STREAM_ID = "stream_id";

    private final Discovery discovery;
    private final Credentials credentials;

    StreamApi(Discovery discovery, Credentials credentials) {
        this.discovery = discovery;
        this.credentials = credentials;
    }

    /** Returns the standard SSF client, or an adapter if the transmitter does not use the standard API. */
    static StreamApi of(Source source, Discovery discovery, Credentials credentials) {
        return source.hasPreconfiguredStream()
                ? new PreconfiguredStreamApi(discovery, credentials, source)
                : source.profile().has(Trait.GOOGLE_STREAM_API)
                        ? new GoogleStreamApi(discovery, credentials, source.issuer())
                        : new StreamApi(discovery, credentials);
    }

    /** Activates a stream once it has been created or adopted. A standard SSF stream needs no activation. */
    Uni<Void> activate(String id) {
        return Unis.done();
    }

    Uni<StreamConfiguration> create(ObjectNode request) {
        return sendConfiguration(HttpMethod.POST, request);
    }

    Uni<StreamConfiguration> read(String id) {
        return callConfigurationEndpoint(
                url -> OutboundRequest.get(withStreamId(url, id)),
                response -> parseStreams(response).stream()
                        .filter(stream -> stream.id().equals(id))
                        .findFirst()
                        .orElseThrow(() -> StepFailedException.notFound(
                                Step.STREAM, response.request() + " answered without the stream")));
    }

    Uni<List<StreamConfiguration>> list() {
        return callConfigurationEndpoint(OutboundRequest::get, StreamApi::parseStreams);
    }

    /**
     * Reads one stream or an array of streams. Okta responds to a list request with a single object, and some
     * transmitters respond to a request for one stream with an array.
     */
    private static List<StreamConfiguration> parseStreams(OutboundResponse response) {
        JsonNode json = response.json();
        return (json.isArray() ? json.valueStream() : Stream.of(json))
                .map(StreamConfiguration::of)
                .toList();
    }

    Uni<StreamConfiguration> update(String id, ObjectNode fields) {
        return sendConfiguration(HttpMethod.PATCH, withStreamId(fields, id));
    }

    Uni<StreamConfiguration> replace(String id, ObjectNode fields) {
        // In older drafts, a receiver had a single stream without an ID and replaced it with POST.
        return sendConfiguration(id.isEmpty() ? HttpMethod.POST : HttpMethod.PUT, withStreamId(fields, id));
    }

    private Uni<StreamConfiguration> sendConfiguration(HttpMethod method, ObjectNode body) {
        List<Secret> secrets = body.findValuesAsText(StreamConfiguration.AUTHORIZATION_HEADER).stream()
                .map(header -> new Secret(header.substring(header.lastIndexOf(' ') + 1)))
                .toList();
        return call(
                Step.STREAM,
                Endpoint.CONFIGURATION_ENDPOINT,
                url -> OutboundRequest.of(method, url).withJson(body),
                secrets,
                response -> StreamConfiguration.of(
                        requireCompleted(Step.STREAM, response).json()));
    }

    Uni<Void> delete(String id) {
        return callConfigurationEndpoint(
                        url -> OutboundRequest.of(HttpMethod.DELETE, withStreamId(url, id)), response -> response)
                .replaceWithVoid();
    }

    Uni<StreamStatus> status(String id) {
        return call(
                Step.STATUS,
                Endpoint.STATUS_ENDPOINT,
                url -> OutboundRequest.get(withStreamId(url, id)),
                List.of(),
                StreamApi::parseStatus);
    }

    Uni<StreamStatus> setStatus(String id, StreamStatus status) {
        return call(
                Step.STATUS,
                Endpoint.STATUS_ENDPOINT,
                url -> OutboundRequest.post(url, status.json(id)),
                List.of(),
                response ->
                        requireCompleted(Step.STATUS, response).body().length() == 0 ? status : parseStatus(response));
    }

    private static StreamStatus parseStatus(OutboundResponse response) {
        StreamStatus status =
                StreamStatus.parse(requireCompleted(Step.STATUS, response).json());
        if (status == null) {
            throw new MalformedException("expected the status enabled, paused or disabled");
        }
        return status;
    }

    Uni<Void> addSubject(String id, Subject subject, @Nullable Boolean verified) {
        ObjectNode body = Json.object().set("subject", subject.json());
        return post(
                Step.SUBJECTS,
                Endpoint.ADD_SUBJECT_ENDPOINT,
                id,
                verified == null ? body : body.put("verified", verified));
    }

    Uni<Void> removeSubject(String id, Subject subject) {
        return post(
                Step.SUBJECTS,
                Endpoint.REMOVE_SUBJECT_ENDPOINT,
                id,
                Json.object().set("subject", subject.json()));
    }

    Uni<Void> requestVerification(String id, String state) {
        return post(
                Step.VERIFICATION,
                Endpoint.VERIFICATION_ENDPOINT,
                id,
                Json.object().put("state", state));
    }

    private Uni<Void> post(Step step, Endpoint endpoint, String id, ObjectNode body) {
        return call(
                        step,
                        endpoint,
                        url -> OutboundRequest.post(url, withStreamId(body, id)),
                        List.of(),
                        response -> response)
                .replaceWithVoid();
    }

    <T> Uni<T> callConfigurationEndpoint(Function<URI, OutboundRequest> request, Function<OutboundResponse, T> read) {
        return call(Step.STREAM, Endpoint.CONFIGURATION_ENDPOINT, request, List.of(), response -> read.apply(response));
    }

    <T> Uni<T> call(
            Step step,
            Endpoint endpoint,
            Function<URI, OutboundRequest> request,
            List<Secret> secrets,
            Function<OutboundResponse, T> read) {
        return StepFailedException.during(
                step,
                discovery
                        .metadata()
                        .get()
                        .chain(metadata -> credentials.send(request.apply(metadata.url(endpoint, step))))
                        .map(response -> {
                            if (!response.isSuccess()) {
                                throw StepFailedException.of(
                                        step, response.withMaskedSecrets(secrets), advice(response));
                            }
                            return read.apply(response);
                        }));
    }

    private static OutboundResponse requireCompleted(Step step, OutboundResponse response) {
        if (response.status() == 202) {
            throw StepFailedException.of(step, response, "");
        }
        return response;
    }

    private static String advice(OutboundResponse response) {
        return switch (response.status()) {
            case 401, 403 -> Credentials.advice(response);
            case 404 -> "The transmitter does not know the stream, or the subject.";
            default ->
                "Check the source's events and delivery; for push, that the transmitter accepts HUB_PUBLIC_URL."
                        + " stream_request adds or omits fields of the request.";
        };
    }

    private static URI withStreamId(URI url, String id) {
        return id.isEmpty() ? url : Urls.withParameter(url, STREAM_ID, id);
    }

    private static ObjectNode withStreamId(ObjectNode fields, String id) {
        return id.isEmpty() ? fields : fields.deepCopy().put(STREAM_ID, id);
    }
}
