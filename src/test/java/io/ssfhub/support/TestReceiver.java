package io.ssfhub.support;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.unique;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.restassured.specification.RequestSpecification;
import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.cli.demo.DemoServer.Request;
import io.ssfhub.core.json.Json;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A receiver of the hub's streams. Each request goes to the next of the hub's replicas. */
public final class TestReceiver implements AutoCloseable {
    public static final String PUSH_CREDENTIAL = "Bearer push-credential-of-the-receiver";

    private final List<Hub> hubs;
    private final String name;
    private final String token;
    private final AtomicInteger turn = new AtomicInteger();
    private final Deque<AutoCloseable> started = new ConcurrentLinkedDeque<>();

    /** A stream, and the SETs that the receiver has accepted from it. */
    public final class ReceivedStream {
        private final Queue<String> sets = new ConcurrentLinkedQueue<>();
        private volatile DemoServer.Handler answer = request -> Reply.empty(202);
        private JsonNode configuration = Json.object();

        public String id() {
            return configuration.path("stream_id").asText();
        }

        public JsonNode configuration() {
            return configuration;
        }

        /** Returns the SETs in the order of their arrival, repeats included. */
        public List<String> sets() {
            return List.copyOf(sets);
        }

        public List<ObjectNode> claims() {
            return sets.stream().map(set -> Tokens.part(set, 1)).toList();
        }

        public List<ObjectNode> awaitClaims(int count) {
            await().alias(count + " SETs").until(() -> sets.size() >= count);
            return claims();
        }

        /** Sets the answer to pushes. A SET counts as accepted if the answer is 202. */
        public void answer(DemoServer.Handler handler) {
            answer = handler;
        }

        public Hub.Result poll(Object body) {
            return call("POST", "poll/" + id(), body);
        }

        /** Posts the fields to an endpoint, together with the stream's ID. */
        public Hub.Result post(String path, ObjectNode fields) {
            return call("POST", path, fields.deepCopy().put("stream_id", id()));
        }

        /** Polls and acknowledges until the receiver is closed, and carries on when a replica is down. */
        public ReceivedStream keepPolling() {
            ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
            started.push(thread::shutdownNow);
            HttpClient http =
                    HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
            List<String> unacknowledged = new ArrayList<>();
            thread.scheduleWithFixedDelay(() -> pollOnce(http, unacknowledged), 0, 50, TimeUnit.MILLISECONDS);
            return this;
        }

        private void pollOnce(HttpClient http, List<String> unacknowledged) {
            HttpRequest request = HttpRequest.newBuilder(URI.create(nextHub().url() + "/ssf/transmitter/poll/" + id()))
                    .header("Authorization", "Bearer " + token)
                    .timeout(Duration.ofSeconds(30))
                    .POST(HttpRequest.BodyPublishers.ofString(
                            Json.write(Json.object().set("ack", Json.array(unacknowledged)))))
                    .build();
            // A failed request is simply repeated by the next poll.
            http.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray())
                    .handle((response, failure) -> {
                        if (response != null && response.statusCode() == 200) {
                            unacknowledged.clear();
                            Json.parse(response.body()).path("sets").forEachEntry((jti, set) -> {
                                sets.add(set.asText());
                                unacknowledged.add(jti);
                            });
                        }
                        return true;
                    })
                    .join();
        }

        private Reply onPush(Request request) throws InterruptedException {
            Reply reply = request.header("Authorization").equals(PUSH_CREDENTIAL)
                            && request.header("Content-Type").equals(Hub.SET)
                    ? answer.handle(request)
                    : Reply.empty(401);
            if (reply.status() == 202) {
                sets.add(request.body());
            }
            return reply;
        }
    }

    public TestReceiver(List<Hub> hubs, String name, String token) {
        this.hubs = hubs;
        this.name = name;
        this.token = token;
    }

    /** Registers a receiver whose audience is its name, and which may push to loopback addresses. */
    public static TestReceiver register(List<Hub> hubs, ObjectNode settings) {
        String name = unique("receiver");
        ObjectNode all = Json.object()
                .put("audience", name)
                .put("allow_private_addresses", true)
                .setAll(settings);
        return new TestReceiver(
                hubs,
                name,
                hubs.get(0).api("PUT", "receivers/" + name, all).expect(201).text("/token"));
    }

    public String name() {
        return name;
    }

    public String token() {
        return token;
    }

    /** Calls an endpoint under {@code /ssf/transmitter}. */
    public Hub.Result call(String method, String path, Object body) {
        RequestSpecification request = nextHub().anonymous().header("Authorization", "Bearer " + token);
        if (body != null) {
            request.contentType("application/json").body(body.toString().getBytes(UTF_8));
        }
        return new Hub.Result(request.request(method, "/ssf/transmitter/" + path));
    }

    public ReceivedStream pushStream() {
        ReceivedStream stream = new ReceivedStream();
        DemoServer server = new DemoServer(null, stream::onPush);
        started.push(server);
        return create(
                stream,
                json(
                        "{'delivery': {'method': 'urn:ietf:rfc:8935', 'endpoint_url':"
                                + " '%s/in', 'authorization_header': '%s'}}",
                        server.origin(), PUSH_CREDENTIAL));
    }

    public ReceivedStream pollStream() {
        return create(new ReceivedStream(), Json.object());
    }

    private ReceivedStream create(ReceivedStream stream, ObjectNode body) {
        stream.configuration = call("POST", "streams", body).expect(201).json();
        return stream;
    }

    private Hub nextHub() {
        return hubs.get(Math.floorMod(turn.getAndIncrement(), hubs.size()));
    }

    /** Stops polling and listening, and deletes the receiver at the first replica, which must be up. */
    @Override
    public void close() {
        for (AutoCloseable each : started) {
            assertThatCode(each::close).doesNotThrowAnyException();
        }
        hubs.get(0).api("DELETE", "receivers/" + name, null);
    }
}
