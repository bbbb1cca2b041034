package io.ssfhub.benchmark;

import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.keys.Jwts;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.Services;
import io.ssfhub.support.TestReceiver;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Measures the hub as a transmitter: push streams that each get 100 events a second. It judges no figure. */
class StreamsBenchmark {
    private static final int STREAMS = Integer.getInteger("benchmark.streams", 20);
    private static final int EVENTS_A_SECOND = 100;
    private static final Duration LONG = Duration.ofMinutes(2);

    private final AtomicLong received = new AtomicLong();

    @TempDir
    Path folder;

    @Test
    void pushStreams() throws Exception {
        Vertx vertx = Vertx.vertx();
        try (Services services = new Services(folder);
                FakeTransmitter idp = new FakeTransmitter();
                HubProcess process = start(services)) {
            HttpServer sink = vertx.createHttpServer()
                    .requestHandler(request -> request.end().onSuccess(ended -> {
                        received.incrementAndGet();
                        request.response().setStatusCode(202).end();
                    }))
                    .listen(0, "127.0.0.1")
                    .toCompletionStage()
                    .toCompletableFuture()
                    .get();
            Hub hub = process.awaitReady();
            try (Latency latency = new Latency(idp, hub, hub)) {
                Rounds.measure(figures -> round(figures, process, latency, sink.actualPort()));
            }
            System.out.printf(Locale.ROOT, "= live heap %.0f MB%n", Figures.liveHeap(process) / 1e6);
        } finally {
            vertx.close();
        }
    }

    private HubProcess start(Services services) throws IOException {
        Map<String, String> environment = services.environment(services.databasePort());
        environment.put("JAVA_OPTS", Plan.JAVA_OPTIONS);
        return new HubProcess(folder, environment, "serve", "--port", "0");
    }

    private void round(Rounds figures, HubProcess process, Latency latency, int port) throws Exception {
        Hub hub = process.awaitReady();
        List<Double> without = latency.measure(EVENTS_A_SECOND, Plan.SECONDS);
        List<TestReceiver> receivers = Stream.generate(() -> TestReceiver.register(List.of(hub), Json.object()))
                .limit(STREAMS)
                .toList();
        ObjectNode stream = json(
                "{'delivery': {'method': 'urn:ietf:rfc:8935'," + " 'endpoint_url': 'http://127.0.0.1:%d/'}}", port);
        receivers.forEach(receiver -> receiver.call("POST", "streams", stream).expect(201));
        // The first second opens the connections.
        deliver(latency, 1);
        double signingBefore = hub.metric("ssf_hub_transmitter_signing_seconds_sum");
        Duration cpuBefore = process.cpuTime();

        Delivered with = deliver(latency, Plan.SECONDS);

        double sets = STREAMS * EVENTS_A_SECOND * Plan.SECONDS;
        double cpuMillis = process.cpuTime().minus(cpuBefore).toMillis();
        for (int percentile : List.of(50, 99)) {
            int index = without.size() * percentile / 100;
            double plain = figures.add("push to denied without streams, p" + percentile, "%.1f ms", without.get(index));
            double loaded = figures.add(
                    "push to denied with streams, p" + percentile,
                    "%.1f ms",
                    with.latencies().get(index));
            figures.ratio("with / without, p" + percentile, loaded / plain);
        }
        figures.add("last SET after the last event", "%.0f ms", with.lagMillis());
        figures.add("the hub's CPU time for a SET", "%.2f ms", cpuMillis / sets);
        figures.add(
                "elapsed time of a signature under load",
                "%.2f ms",
                (hub.metric("ssf_hub_transmitter_signing_seconds_sum") - signingBefore) * 1000 / sets);
        receivers.forEach(TestReceiver::close);
        figures.add("CPU time of a signature alone", "%.2f ms", signatureMillis());
    }

    private record Delivered(List<Double> latencies, double lagMillis) {}

    private Delivered deliver(Latency latency, int seconds) throws Exception {
        long expected = received.get() + (long) STREAMS * EVENTS_A_SECOND * seconds;
        List<Double> latencies = latency.measure(EVENTS_A_SECOND, seconds);
        long ended = System.nanoTime();
        await().atMost(LONG).until(() -> received.get() >= expected);
        return new Delivered(latencies, (System.nanoTime() - ended) / 1e6);
    }

    private static double signatureMillis() {
        int count = 500;
        ObjectNode claims = json("{'iss': 'https://hub.example', 'sub_id': %s}", email("alice@example.com"));
        long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        for (int i = 0; i < count; i++) {
            Jwts.sign(claims, FakeTransmitter.KEY, header -> header);
        }
        return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before) / 1e6 / count;
    }
}
