package io.ssfhub.support;

import static io.restassured.RestAssured.given;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import io.ssfhub.core.json.Json;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.awaitility.Awaitility;

/** A test client for a running hub's HTTP endpoints and Kafka topics. */
public record Hub(String url, String adminToken, String kafka) {
    public static final String SET = "application/secevent+jwt";

    static {
        Awaitility.setDefaultTimeout(Duration.ofSeconds(30));
        Awaitility.setDefaultPollDelay(Duration.ZERO);
        Awaitility.setDefaultPollInterval(Duration.ofMillis(40));
        Awaitility.pollInSameThread();
    }

    /** An HTTP response from the hub. */
    public record Result(Response response) {
        public int status() {
            return response.statusCode();
        }

        public JsonNode json() {
            return Json.parse(response.asByteArray());
        }

        public String text(String pointer) {
            return json().at(pointer).asText();
        }

        public Result expect(int status) {
            assertThat(status()).as(response.asString()).isEqualTo(status);
            return this;
        }
    }

    public RequestSpecification anonymous() {
        return given().baseUri(url)
                .port(URI.create(url).getPort())
                .urlEncodingEnabled(false)
                .redirects()
                .follow(false);
    }

    public Result api(String method, String path, Object body) {
        RequestSpecification request = anonymous().header("Authorization", "Bearer " + adminToken);
        if (body != null) {
            request.contentType("application/json")
                    .body(body instanceof byte[] bytes ? bytes : body.toString().getBytes(UTF_8));
        }
        Response response = request.request(method, "/api/v1/" + path);
        ApiDocument.checkIfShared(url, method, "/api/v1/" + path, response);
        return new Result(response);
    }

    /** Returns a client that authenticates with this API token. */
    public Hub as(String token) {
        return new Hub(url, token, kafka);
    }

    public Hub as(String name, String role) {
        return as(api("POST", "tokens", TestJson.json("{'name': '%s', 'role': '%s'}", name, role))
                .expect(201)
                .text("/token"));
    }

    /** Waits until the staleness metric shows that checks reflect every event acknowledged before this call. */
    public void awaitCurrent() {
        long start = System.nanoTime();
        await().pollInterval(Duration.ofMillis(100)).until(() -> {
            double elapsed = (System.nanoTime() - start) / 1e9;
            return metric("ssf_hub_staleness_seconds") < elapsed;
        });
    }

    /** Waits until the consumers have stored the facts of every acknowledged event, and no fact is pending. */
    public void awaitConsumed() {
        long start = System.nanoTime();
        await().pollInterval(Duration.ofMillis(100)).until(() -> {
            double elapsed = (System.nanoTime() - start) / 1e9;
            return metric("ssf_hub_consumer_lag_seconds") < elapsed && metric("ssf_hub_pending_facts") == 0;
        });
    }

    public Result get(String path) {
        return api("GET", path, null);
    }

    public List<JsonNode> items(String path) {
        return get(path).expect(200).json().path("items").valueStream().toList();
    }

    public Result putSource(String name, ObjectNode settings) {
        return api("PUT", "sources/" + name, settings);
    }

    public JsonNode status(String source) {
        return get("sources/" + source).expect(200).json().path("status");
    }

    public JsonNode awaitStatus(String source, Predicate<JsonNode> condition) {
        AtomicReference<JsonNode> seen = new AtomicReference<>();
        await().untilAsserted(() -> {
            seen.set(status(source));
            assertThat(condition.test(seen.get())).as(seen.get().toString()).isTrue();
        });
        return seen.get();
    }

    public JsonNode awaitState(String source, String state) {
        return awaitStatus(source, status -> status.path("state").asText().equals(state));
    }

    /** Waits until the source fails at this step, and returns the {@code failure} field of its status. */
    public JsonNode awaitFailure(String source, String step) {
        return awaitStatus(
                        source,
                        status -> status.path("state").asText().equals("failing")
                                && status.at("/failure/step").asText().equals(step))
                .path("failure");
    }

    public Result push(String source, String token) {
        return push(source, token, Map.of("Content-Type", SET));
    }

    public Result push(String source, String token, Map<String, String> headers) {
        return new Result(
                anonymous().headers(headers).body(token.getBytes(UTF_8)).post("/ssf/push/" + source));
    }

    public Result post(String source, Object body, Map<String, String> headers) {
        byte[] bytes = body instanceof byte[] given ? given : body.toString().getBytes(UTF_8);
        return new Result(anonymous()
                .contentType("application/json")
                .headers(headers)
                .body(bytes)
                .post("/events/custom/v1/" + source));
    }

    /** Returns the hub's newest public encryption key, as a JWK. */
    public JsonNode encryptionKey() {
        return Json.parse(anonymous().get("/.well-known/jwks.json").asByteArray())
                .get("keys")
                .valueStream()
                .filter(key -> key.path("use").asText().equals("enc"))
                .findFirst()
                .orElseThrow();
    }

    public JsonNode check(ObjectNode claims) {
        return api("POST", "check", Json.object().set("claims", claims))
                .expect(200)
                .json();
    }

    /** Asks forward auth about a bearer token. */
    public Result forwardAuth(String policy, String token) {
        return new Result(anonymous().header("Authorization", "Bearer " + token).get("/forward-auth/" + policy));
    }

    public boolean allows(ObjectNode claims) {
        return check(claims).path("allow").asBoolean();
    }

    public JsonNode awaitDenied(ObjectNode claims) {
        return await().until(
                        () -> check(claims), answer -> !answer.path("allow").asBoolean(true));
    }

    public void awaitAllowed(ObjectNode claims) {
        await().until(() -> allows(claims));
    }

    public void awaitRisk(ObjectNode claims, String level) {
        await().untilAsserted(
                        () -> assertThat(check(claims).path("risk").asText()).isEqualTo(level));
    }

    /** Waits until the query returns exactly {@code count} deliveries, all in this state. */
    public List<JsonNode> awaitDeliveries(String query, String state, int count) {
        AtomicReference<List<JsonNode>> seen = new AtomicReference<>();
        await().untilAsserted(() -> {
            seen.set(items("deliveries?" + query));
            assertThat(seen.get())
                    .hasSize(count)
                    .allMatch(delivery -> delivery.path("state").asText().equals(state));
        });
        return seen.get();
    }

    /** Returns the value of the first Prometheus sample that starts with the prefix, or NaN if there is none. */
    public double metric(String prefix) {
        return anonymous()
                .accept("text/plain")
                .get("/q/metrics")
                .asString()
                .lines()
                .filter(line -> line.startsWith(prefix))
                .mapToDouble(line -> Double.parseDouble(
                        line.substring(line.lastIndexOf(' ') + 1).replace("Inf", "Infinity")))
                .findFirst()
                .orElse(Double.NaN);
    }

    /** Reads the topic from the beginning until at least {@code count} record values contain the text. */
    public List<ConsumerRecord<byte[], byte[]>> records(String topic, String containing, int count) {
        return records(
                topic,
                record -> record.value() != null && new String(record.value(), UTF_8).contains(containing),
                count);
    }

    public List<ConsumerRecord<byte[], byte[]>> records(
            String topic, Predicate<ConsumerRecord<byte[], byte[]>> filter, int count) {
        List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
        try (var reader = new KafkaConsumer<>(
                Map.<String, Object>of(
                        "bootstrap.servers",
                        kafka,
                        "auto.offset.reset",
                        "earliest",
                        "fetch.max.wait.ms",
                        50,
                        "max.poll.records",
                        10_000),
                new ByteArrayDeserializer(),
                new ByteArrayDeserializer())) {
            reader.assign(reader.partitionsFor(topic).stream()
                    .map(info -> new TopicPartition(topic, info.partition()))
                    .toList());
            await().atMost(Duration.ofSeconds(60)).untilAsserted(() -> {
                for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofMillis(100))) {
                    if (filter.test(record)) {
                        found.add(record);
                    }
                }
                assertThat(found).hasSizeGreaterThanOrEqualTo(count);
            });
        }
        return found;
    }
}
