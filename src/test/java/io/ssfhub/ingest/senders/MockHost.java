package io.ssfhub.ingest.senders;

import static io.ssfhub.support.TestJson.json;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.cli.demo.DemoServer.Request;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.support.FakeTransmitter;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Replaces one host of a documented configuration. It publishes metadata and keys for the issuers on that host, and
 * has one stream. The tests of each sender cover the details of its stream API.
 */
final class MockHost implements AutoCloseable {
    private static final String STREAM_AUDIENCE = "https://hub.example.com";
    private static final String OPENID_METADATA = "/.well-known/openid-configuration";

    final List<String> tokenIssuers = new CopyOnWriteArrayList<>();
    volatile String transmitter;

    private final Map<String, String> queue = new ConcurrentHashMap<>();
    private final DemoServer server = new DemoServer(null, this::handle);
    private volatile ObjectNode stream;

    String origin() {
        return server.origin();
    }

    JsonNode awaitStream() {
        return await().alias("the stream of " + transmitter).until(() -> stream, Objects::nonNull);
    }

    /** Offers a SET to the hub's polls, and waits for its acknowledgement. */
    void deliverByPoll(String jti, String set) {
        queue.put(jti, set);
        await().alias("the acknowledgement to " + transmitter).until(queue::isEmpty);
    }

    private Reply handle(Request request) {
        String path = request.path();
        if (path.endsWith(OPENID_METADATA)) {
            return tokenIssuers.stream()
                    .filter(issuer -> (issuer.replaceAll("/$", "") + OPENID_METADATA).equals(origin() + path))
                    .findFirst()
                    .map(issuer -> Reply.json(200, metadata(issuer)))
                    .orElse(Reply.empty(404));
        }
        if (transmitter != null && path.matches(".*/\\.well-known/(\\w+-configuration|oauth-authorization-server).*")) {
            return Reply.json(200, metadata(transmitter));
        }
        if (path.matches(".*/(jwks|jwks\\.json|keys)")) {
            return Reply.json(200, json("{'keys': [%s]}", Jwks.publicJwk(FakeTransmitter.KEY)));
        }
        return switch (request.method() + " " + path) {
            case "POST /token" ->
                Reply.json(
                        200,
                        json(
                                "{'access_token': 't', 'expires_in': 3600, 'token_type': '%s'}",
                                request.header("DPoP").isEmpty() ? "Bearer" : "DPoP"));
            case "POST /streams" -> Reply.json(201, createStream(request.json()));
            case "POST /v1beta/stream:update" -> {
                stream = request.json();
                yield Reply.json(200, Json.object());
            }
            case "POST /v1beta/stream:verify", "POST /v1beta/stream/status:update" -> Reply.json(200, Json.object());
            case "GET /streams", "GET /v1beta/stream" -> stream == null ? Reply.empty(404) : Reply.json(200, stream);
            case "GET /streams/status", "GET /v1beta/stream/status" -> Reply.json(200, json("{'status': 'enabled'}"));
            case "POST /poll", "POST /Events" -> poll(request.json());
            default -> Reply.empty(404);
        };
    }

    private ObjectNode metadata(String issuer) {
        String template = """
                {'issuer': '%s', 'jwks_uri': '%s/jwks', 'token_endpoint': '%2$s/token',
                 'configuration_endpoint': '%2$s/streams',
                 'delivery': [{'delivery_method': '%s', 'url': '%2$s/poll'}]}""";
        return json(template, issuer, origin(), DeliveryMethod.POLL.legacyUri());
    }

    private ObjectNode createStream(ObjectNode request) {
        ObjectNode created = json("{'iss': '%s', 'stream_id': 's-1', 'aud': '%s'}", transmitter, STREAM_AUDIENCE)
                .setAll(request);
        ObjectNode delivery = created.withObjectProperty("delivery");
        if (!delivery.has("endpoint_url")) {
            delivery.put("endpoint_url", origin() + "/poll");
        }
        stream = created.set("events_delivered", created.get("events_requested"));
        return created;
    }

    private Reply poll(JsonNode request) {
        Json.texts(request.path("ack")).forEach(queue::remove);
        ObjectNode sets = Json.object();
        queue.forEach(sets::put);
        return Reply.json(200, Json.object().set("sets", sets));
    }

    @Override
    public void close() {
        server.close();
    }
}
