package io.ssfhub.source.connection;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.RestAssured;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.cli.demo.DemoStream;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks how many requests a transmitter gets, and when. The test hub checks each stream every 2 s. */
@QuarkusTest
class TransmitterCallsTest extends HubTest {
    private static final String WELL_KNOWN = "GET .*/.well-known/.*";
    private static final String RESOURCE_METADATA = "GET /.well-known/oauth-protected-resource.*";
    private static final String READ = "GET /streams";
    private static final String POLL = "POST /poll";

    private final List<String> overlapping = new CopyOnWriteArrayList<>();
    private final AtomicBoolean shouldHoldPoll = new AtomicBoolean();
    private final CountDownLatch pollReleased = new CountDownLatch(1);

    @Test
    void underALimitOfOneEveryKindOfRequestWaitsForTheOneInProgress() {
        activateWithLimitOfOne();
        holdNextPoll();

        idp.delegate().oauth().revokeAll();
        idp.delegate().rotateTo(FakeTransmitter.OTHER_KEY);
        List<CompletableFuture<Hub.Result>> calls = Stream.of("stream", "stream/status", "streams", "test")
                .map(path -> CompletableFuture.supplyAsync(
                        () -> sourceOperation("GET", path, null), task -> new Thread(task).start()))
                .toList();
        await().during(Duration.ofSeconds(1)).until(() -> calls.stream().noneMatch(CompletableFuture::isDone));
        pollReleased.countDown();

        calls.forEach(call -> call.join().expect(200));
        assertThat(idp.deliver(idp.revocation())).isEqualTo(DemoStream.ACCEPTED);
        hub.api("DELETE", "sources/" + source, null).expect(204);
        assertThat(idp.requests("POST /token")).hasSizeGreaterThan(1);
        assertThat(idp.requests("DELETE /streams")).hasSize(1);
        assertThat(overlapping).isEmpty();
    }

    @Test
    void aChangedSourceWaitsForTheRequestThatItsOldSettingsSent() {
        ObjectNode settings = activateWithLimitOfOne();
        holdNextPoll();

        put(settings.put("events", "session-revoked"));
        await().during(Duration.ofSeconds(1)).until(overlapping::isEmpty);
        pollReleased.countDown();

        assertThat(idp.deliver(idp.revocation())).isEqualTo(DemoStream.ACCEPTED);
        assertThat(overlapping).isEmpty();
    }

    private ObjectNode activateWithLimitOfOne() {
        AtomicInteger inProgress = new AtomicInteger();
        idp.on(".*", (request, next) -> {
            try {
                if (inProgress.incrementAndGet() > 1) {
                    overlapping.add(request.method() + " " + request.path());
                }
                if (request.path().endsWith("/poll") && shouldHoldPoll.getAndSet(false)) {
                    pollReleased.await();
                }
                return next.handle(request);
            } finally {
                inProgress.decrementAndGet();
            }
        });
        ObjectNode settings = idp.managedSource("poll").put("max_concurrent_requests", 1);
        activate(settings);
        return settings;
    }

    private void holdNextPoll() {
        shouldHoldPoll.set(true);
        await().untilFalse(shouldHoldPoll);
    }

    @Test
    void pollsReturnImmediatelyWithoutLongPollAndAreHeldBesideOtherRequestsWithIt() {
        activate(idp.managedSource("poll").put("long_poll", false));
        assertThat(idp.deliver(idp.revocation())).isEqualTo(DemoStream.ACCEPTED);
        assertThat(idp.requests(POLL)).hasSizeGreaterThan(2).noneMatch(TransmitterCallsTest::isLongPoll);

        put(idp.managedSource("poll").put("max_concurrent_requests", 2));
        await().until(() -> idp.requests(POLL).stream().anyMatch(TransmitterCallsTest::isLongPoll));

        sourceOperation("GET", "stream", null).expect(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'max_concurrent_requests': 0}                    | from 1 to 100
            {'max_concurrent_requests': 1.5}                  | from 1 to 100
            {'max_concurrent_requests': [1]}                  | from 1 to 100
            {'max_concurrent_requests': 1, 'long_poll': true} | an open poll would block every other request
            """)
    void rejectsUnusableLimits(String fields, String message) {
        assertThat(hub.putSource(source, idp.managedSource("poll").setAll(json(fields)))
                        .expect(400)
                        .text("/detail"))
                .contains(message);
    }

    @Test
    void readsMetadataAndKeysOnceDespiteStreamChangesAndRejectedRequests() {
        activate(idp.managedSource("push"));
        sourceOperation("PATCH", "stream", json("{'description': 'changed'}")).expect(200);
        idp.awaitRequests("GET /status", idp.requests("GET /status").size() + 1);
        idp.answerOnce(READ, Reply.empty(400));
        idp.awaitRequests(READ, idp.requests(READ).size() + 2);

        assertThat(idp.requests(".*-configuration.*")).hasSize(1);
        assertThat(idp.requests("GET /jwks")).hasSize(1);
    }

    @Test
    void searchesOtherLocationsOnlyWhenTheKnownOneIsGone() {
        JsonNode metadata = Json.parse(
                RestAssured.get(idp.issuer() + "/.well-known/ssf-configuration").asByteArray());
        String legacy = "GET /.well-known/sse-configuration";
        idp.answer(FakeTransmitter.METADATA, Reply.empty(404));
        idp.answer(legacy, Reply.json(200, metadata));
        activate(idp.managedSource("push"));
        int searched = idp.requests(WELL_KNOWN).size();

        // An endpoint that redirects may have moved, so the hub reads the metadata again after each attempt.
        idp.answer(READ, Reply.empty(301));
        idp.answer(legacy, Reply.empty(400));
        idp.awaitRequests(legacy, 3);
        assertThat(idp.requests(WELL_KNOWN).stream().skip(searched))
                .allMatch(request -> request.route().equals(legacy));

        int atStandardLocation = idp.requests(FakeTransmitter.METADATA).size();
        idp.answer(legacy, Reply.empty(404));
        idp.awaitRequests(FakeTransmitter.METADATA, atStandardLocation + 1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void doesNotAskForResourceMetadataIfTheAnswerIsConfiguredOrDiscoveryIsOff(boolean isConfigured) {
        ObjectNode settings = idp.managedSource("push").put("discover_resource_metadata", isConfigured);
        if (isConfigured) {
            settings.withObjectProperty("auth")
                    .put("authorization_server", idp.issuer())
                    .put("scopes", "ssf.read ssf.manage");
        }

        activate(settings);

        assertThat(idp.requests(RESOURCE_METADATA)).isEmpty();
        assertThat(idp.requests(FakeTransmitter.OAUTH_METADATA)).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({
        "http://schemas.openid.net/secevent/risc/delivery-method/push, Ready for pushes",
        "urn:ietf:rfc:8936, does not offer push"
    })
    void readsGooglesSpellingOfPushAndNamesAMissingDeliveryMethod(String method, String detail) {
        idp.edit(
                FakeTransmitter.METADATA,
                metadata -> metadata.putArray("delivery_methods_supported").add(method));

        put(idp.manualSource().put("profile", "google"));

        hub.awaitStatus(source, status -> status.path("detail").asText().contains(detail));
    }

    private static boolean isLongPoll(FakeTransmitter.RecordedRequest poll) {
        return !poll.request().json().path("returnImmediately").asBoolean();
    }
}
