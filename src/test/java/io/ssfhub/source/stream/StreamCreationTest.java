package io.ssfhub.source.stream;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.keys.Jwts;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@QuarkusTest
class StreamCreationTest extends HubTest {
    private static final String CREATE = "POST /streams";
    private static final String VERIFICATION = EventType.VERIFICATION.uri();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void acceptsOnlyAValidVerificationBeforeTheCreateRequestIsAnswered(boolean hasAudience) {
        Map<String, Integer> statuses = new ConcurrentHashMap<>();
        idp.useDefaultAudience();
        idp.on(CREATE, (request, next) -> {
            String credential =
                    request.json().at("/delivery/authorization_header").asText();
            ObjectNode withRevocation = verification();
            withRevocation.withObjectProperty("events").putObject(REVOKED);
            String forged = Jwts.sign(
                            verification(), FakeTransmitter.OTHER_KEY, header -> header.header("typ", "secevent+jwt"))
                    .value();
            Map.of(
                            "valid", idp.sign(verification()),
                            "forged", forged,
                            "other issuer", idp.sign(verification().put("iss", "https://other.example")),
                            "other audience", idp.sign(verification().put("aud", "other")),
                            "unknown state", idp.sign(idp.claims(VERIFICATION, opaque("new"), json("{'state': 'x'}"))),
                            "revocation", idp.sign(idp.revocation()),
                            "with a revocation", idp.sign(withRevocation))
                    .forEach((name, token) -> statuses.put(name, pushWith(credential, token)));
            statuses.put("wrong credential", pushWith("Bearer wrong", idp.sign(verification())));
            return next.handle(request);
        });
        ObjectNode settings = idp.managedSource("push");

        activate(hasAudience ? settings.put("audience", FakeTransmitter.AUDIENCE) : settings);

        assertThat(statuses)
                .isEqualTo(Map.of(
                        "valid", 202,
                        "forged", 400,
                        "other issuer", 400,
                        "other audience", hasAudience ? 400 : 202,
                        "unknown state", 400,
                        "revocation", 503,
                        "with a revocation", 503,
                        "wrong credential", 401));
        assertThat(idp.requests("POST /verify"))
                .as("the hub's own verification")
                .isNotEmpty();
    }

    @Test
    void defersAnEarlyVerificationThatNeitherAnAudienceNorACredentialTiesToTheSource() {
        AtomicInteger status = new AtomicInteger();
        idp.on(CREATE, (request, next) -> {
            status.set(push(verification()).status());
            return next.handle(request);
        });

        activate(withChanges("{'omit': 'delivery.authorization_header'}"));

        assertThat(status).hasValue(503);
        assertThat(idp.stream().configuration().get("delivery").has("authorization_header"))
                .isFalse();
    }

    @Test
    void addsAndOmitsFieldsOfTheCreateRequest() {
        idp.on(
                CREATE,
                (request, next) ->
                        request.json().has("description") || !request.json().has("aud")
                                ? Reply.error(422, "aud is required, and no other field is allowed")
                                : next.handle(request));
        put(idp.managedSource("push"));
        assertThat(hub.awaitFailure(source, "stream").path("advice").asText()).contains("stream_request");

        activate(withChanges("{'add': {'aud': ['hub'], 'delivery': {'batch_size': 1}}, 'omit': ['description']}"));

        List<FakeTransmitter.RecordedRequest> creations = idp.requests(CREATE);
        ObjectNode body = creations.get(creations.size() - 1).request().json();
        assertThat(body.fieldNames()).toIterable().containsExactlyInAnyOrder("aud", "delivery", "events_requested");
        assertThat(body.get("delivery").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("method", "endpoint_url", "authorization_header", "batch_size");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'omit': 'descripton'}                               | expected some of description
            {'add': ['aud']}                                     | expected an object
            {'add': {'delivery': 'push'}}                        | expected an object as its 'delivery'
            {'add': {'delivery': {'authorization_header': 'x'}}} | comes from push_authorization
            {'add': {'delivery': {'endpoint_url': 'x'}}}         | comes from HUB_PUBLIC_URL
            """)
    void rejectsChangesThatCannotWork(String changes, String message) {
        assertThat(hub.putSource(source, withChanges(changes)).expect(400).text("/detail"))
                .contains(message);
    }

    private ObjectNode withChanges(String changes) {
        return idp.managedSource("push").set("stream_request", json(changes));
    }

    private ObjectNode verification() {
        return idp.claims(VERIFICATION, opaque("new"), Json.object());
    }

    private int pushWith(String credential, String token) {
        return hub.push(source, token, Map.of("Content-Type", Hub.SET, "Authorization", credential))
                .status();
    }
}
