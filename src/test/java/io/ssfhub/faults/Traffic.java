package io.ssfhub.faults;

import static io.ssfhub.support.TestJson.REVOKED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.cli.demo.DemoStream;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jose4j.jwk.PublicJsonWebKey;

/** A transmitter that pushes and is polled without a pause, each event about a user of its own. */
final class Traffic implements AutoCloseable {
    static final String PUSHED = "pushed";
    static final String POLLED = "polled";

    private static final int SENDERS = 96;

    /** The user's id is the token's too. */
    record Sent(String source, String user) {
        UUID id() {
            return SecurityEvent.idOf(source, user, REVOKED);
        }
    }

    final FakeTransmitter idp = new FakeTransmitter();
    final Queue<Sent> pushed = new ConcurrentLinkedQueue<>();
    final Queue<Sent> offered = new ConcurrentLinkedQueue<>();
    final Queue<String> surprises = new ConcurrentLinkedQueue<>();

    final EnforcementDelays delays;

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final ScheduledExecutorService senders = Executors.newScheduledThreadPool(SENDERS);
    private final List<JsonNode> keys = new CopyOnWriteArrayList<>(List.of(Jwks.publicJwk(FakeTransmitter.KEY)));
    private final AtomicInteger numbers = new AtomicInteger();
    private final List<Hub> hubs;
    private final DemoStream stream;

    Traffic(List<Hub> hubs, int perSecond) {
        this.hubs = hubs;
        idp.useDefaultAudience();
        idp.on(
                "GET /jwks",
                (request, usual) -> DemoServer.Reply.json(
                        200, Json.object().set("keys", Json.array().addAll(keys))));
        hubs.get(0).putSource(PUSHED, idp.manualSource()).expect(201);
        hubs.get(0).putSource(POLLED, idp.managedSource("poll")).expect(201);
        hubs.forEach(hub -> List.of(PUSHED, POLLED).forEach(source -> hub.awaitState(source, "active")));
        stream = idp.stream();
        delays = new EnforcementDelays(hubs, idp.issuer(), user -> DemoStream.ACCEPTED.equals(stream.resultOf(user)));
        long interval = 1000L * SENDERS / perSecond;
        IntStream.range(0, SENDERS)
                .forEach(i -> senders.scheduleAtFixedRate(
                        this::sendOne, i * interval / SENDERS, interval, TimeUnit.MILLISECONDS));
    }

    int sent() {
        return numbers.get();
    }

    /** The old keys stay published, since tokens that they signed are still waiting. */
    void rotateKey() {
        PublicJsonWebKey next = Jwks.generateRsa();
        keys.add(Jwks.publicJwk(next));
        idp.delegate().rotateTo(next);
    }

    private void sendOne() {
        int number = numbers.getAndIncrement();
        String user = "user" + number;
        String token = idp.sign(idp.claims(REVOKED, idp.user(user), Json.object())
                .put("jti", user)
                .put("txn", user));
        if (number % 3 == 0) {
            stream.send(user, token);
            offered.add(new Sent(POLLED, user));
            delays.offered(user);
        } else if (push(number, token) || push(number + 1, token)) {
            // One that neither replica has acknowledged is not sent again, so a retry cannot hide a loss.
            pushed.add(new Sent(PUSHED, user));
            delays.acknowledged(user);
        }
    }

    private boolean push(int replica, String token) {
        HttpRequest request = HttpRequest.newBuilder(
                        URI.create(hubs.get(replica % 2).url() + "/ssf/push/" + PUSHED))
                .timeout(Duration.ofSeconds(2))
                .header("Content-Type", Hub.SET)
                .POST(HttpRequest.BodyPublishers.ofString(token))
                .build();
        return http.sendAsync(request, HttpResponse.BodyHandlers.ofString())
                .handle((answer, failure) -> {
                    if (answer != null && answer.statusCode() != 202 && answer.statusCode() != 503) {
                        surprises.add(answer.statusCode() + " " + answer.body());
                    }
                    return answer != null && answer.statusCode() == 202;
                })
                .join();
    }

    /** Stops sending, and gives all that was acknowledged once the polled stream is empty. */
    List<Sent> finish() {
        senders.shutdown();
        await().until(senders::isTerminated);
        await().atMost(Duration.ofMinutes(3))
                .until(() -> offered.stream().allMatch(sent -> stream.resultOf(sent.user()) != null));
        assertThat(offered).allMatch(sent -> DemoStream.ACCEPTED.equals(stream.resultOf(sent.user())));
        return Stream.concat(pushed.stream(), offered.stream()).toList();
    }

    @Override
    public void close() {
        senders.shutdownNow();
        delays.close();
        idp.close();
    }
}
