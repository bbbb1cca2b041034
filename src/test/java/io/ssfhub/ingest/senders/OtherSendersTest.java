package io.ssfhub.ingest.senders;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.opaque;
import static io.ssfhub.support.TestJson.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.Tokens;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests against mocks of authentik, Kakao, Sign in with Apple, and transmitters of the older drafts. */
@QuarkusTest
class OtherSendersTest extends HubTest {
    private static final String VERIFY = "https://example.com/rfc#verify";

    @Test
    void supportsAuthentikRequiredAudienceUnauthenticatedPushAndHashedSessionIds() {
        String issuer = idp.issuer() + "/.well-known/ssf-configuration/app";
        idp.answer(
                "GET /.well-known/ssf-configuration/app",
                Reply.json(
                        200,
                        json(
                                "{'issuer': '%s', 'jwks_uri': '%s/jwks', 'configuration_endpoint':"
                                        + " '%2$s/stream/', 'delivery_methods_supported': ['%s']}",
                                issuer, idp.issuer(), DeliveryMethod.PUSH.legacyUri())));
        idp.answer("(GET|PATCH) /stream/", Reply.empty(405));
        idp.on(
                "POST /stream/",
                (request, defaultHandler) -> request.json().path("aud").isArray()
                                && request.json().has("format")
                                && request.json().path("events_requested").size() == 2
                        ? Reply.json(201, request.json().put("iss", issuer).put("stream_id", "s-1"))
                        : Reply.json(400, json("{'aud': ['This field is required.']}")));
        activate(json(
                "{'issuer': '%s', 'profile': 'authentik', 'auth': {'type': 'bearer', 'token': 'provider-token'}}",
                issuer));
        String address = unique("alice") + "@example.com";
        BiFunction<String, ObjectNode, String> token = (type, subject) -> Tokens.sign(
                idp.claims(type, subject, json("{'state': null}"))
                        .put("iss", issuer)
                        .set(
                                "aud",
                                idp.requests("POST /stream/")
                                        .get(0)
                                        .request()
                                        .json()
                                        .get("aud")),
                "JWT");

        hub.push(source, token.apply(EventType.VERIFICATION.uri(), opaque("s-1")))
                .expect(202);
        hub.push(source, token.apply(REVOKED, complex("user", email(address), "session", opaque("ab".repeat(32)))))
                .expect(202);

        ObjectNode claims =
                json("{'iss': '%s/application/o/app/', 'email': '%s', 'iat': %d}", idp.issuer(), address, now() - 60);
        hub.awaitDenied(claims.put("sid", "ab".repeat(32)));
        assertThat(hub.allows(claims.put("sid", "cd".repeat(32)))).isTrue();
        idp.awaitRequests("GET /stream/", 3);
        assertThat(hub.status(source).path("state").asText()).isEqualTo("active");
        assertThat(idp.requests("POST /stream/")).hasSize(1);
    }

    @Test
    void mapsKakaoSubClaimAndSubjectTypes() {
        put(idp.manualSource().put("profile", "kakao"));
        Function<String, ObjectNode> claims = subject -> idp.draftClaims(
                        EventType.IDENTIFIER_CHANGED.uri(),
                        subject == null ? null : json(subject),
                        json("{'new_value': 'x'}"))
                .put("sub", "4711")
                .put("toe", 1_767_607_200)
                .put("txm", "t-1")
                .put("app_id", 12);

        for (String subject : new String[] {
            "{'subject_type': 'account_email', 'account_email': 'k@example.com'}",
            "{'subject_type': 'phone', 'phone_number': '+82 10 0000 0000'}",
            null
        }) {
            push(claims.apply(subject)).expect(202);
        }

        assertThat(events(""))
                .extracting(event -> event.get("subject"))
                .containsExactly(
                        idp.user("4711"),
                        json("{'format': 'phone_number', 'phone_number': '+82 10 0000 0000'}"),
                        email("k@example.com"));
        assertThat(events("").get(0).<ObjectNode>deepCopy().<JsonNode>retain("txn", "occurred_at"))
                .isEqualTo(json("{'txn': 't-1', 'occurred_at': '2026-01-05T10:00:00Z'}"));
    }

    @ParameterizedTest
    @CsvSource({
        "consent-revoked,tokens-revoked,revoke",
        "account-delete,account-purged,block",
        "account-deleted,account-purged,block",
        "email-disabled,email-disabled,none"
    })
    void acceptsAppleWrappedTokenWithEventAsJsonString(String appleType, String type, String effect) {
        idp.answer("GET /auth/keys", Reply.json(200, json("{'keys': [%s]}", Jwks.publicJwk(FakeTransmitter.KEY))));
        put(idp.manualSource().put("profile", "apple"));
        ObjectNode claims = idp.revocation()
                .put("exp", now() + 86_400)
                .put(
                        "events",
                        json(
                                        "{'type': '%s', 'sub': '001.abc', 'event_time': 1767607200123,"
                                                + " 'is_private_email': 'true'}",
                                        appleType)
                                .toString())
                .without("sub_id");
        String body = json("{'payload': '%s'}", Tokens.sign(claims, null)).toString();

        hub.push(source, body, Map.of("Content-Type", "application/json")).expect(200);

        JsonNode event = events("").get(0);
        assertThat(event.path("type").asText()).endsWith("/event-type/" + type);
        assertThat(List.of(
                        event.path("effect").asText(),
                        event.path("occurred_at").asText(),
                        event.at("/data/type").asText()))
                .containsExactly(effect, "2026-01-05T10:00:00.123Z", appleType);
        assertThat(event.get("subject")).isEqualTo(idp.user("001.abc"));
        assertThat(idp.requests(".*well-known.*")).isEmpty();
        put(idp.manualSource());
        assertThat(hub.push(source, body, Map.of("Content-Type", "application/json"))
                        .expect(400)
                        .text("/description"))
                .contains("the profile apple takes");
    }

    @Test
    void supportsDraft2017MediaTypeVerificationAndErrorCodes() {
        put(idp.manualSource()
                .put("profile", "draft-2017")
                .set("verification", json("{'confirm': 'c-1', 'nonce': 'n-1'}")));
        Function<String, String> err = token -> hub.push(source, token, Map.of("Content-Type", "application/jwt"))
                .expect(400)
                .text("/err");
        String genuine = Tokens.sign(draftVerification("n-1"), null);

        hub.push(source, genuine, Map.of("Content-Type", "application/jwt")).expect(202);

        assertThat(events("").get(0).at("/data/confirm").asText()).isEqualTo("c-1");
        assertThat(Stream.of(
                                Tokens.sign(draftVerification("n-2"), null),
                                Tokens.sign(draftVerification("n-1").put("aud", "other"), null),
                                Tokens.sign(draftVerification("n-1").put("iss", "other"), null),
                                Tokens.sign(draftVerification("n-1").without("events"), null),
                                Tokens.sign(draftVerification("n-1"), "at+jwt"),
                                Tokens.sign(json("{'alg': 'none'}"), "{}", null),
                                genuine.substring(0, genuine.length() - 8) + "AAAAAAAA",
                                Tokens.encrypt(genuine, Jwks.publicJwk(FakeTransmitter.OTHER_KEY), "RSA-OAEP"),
                                "e30.bm90.AA",
                                "rubbish")
                        .map(err))
                .containsExactly(
                        "setData",
                        "jwtAud",
                        "jwtIss",
                        "setParse",
                        "jwtHdr",
                        "jwtCrypto",
                        "jws",
                        "jwe",
                        "json",
                        "jwtParse");
    }

    @Test
    void pollsDraft2017TransmitterAtConfiguredUrl() {
        Map<String, String> queue = new ConcurrentHashMap<>(Map.of(
                "good",
                Tokens.sign(draftVerification("n"), null),
                "bad",
                Tokens.sign(draftVerification("n").put("aud", "x"), null)));
        Map<String, String> errors = new ConcurrentHashMap<>();
        idp.on("POST /Events", (request, defaultHandler) -> {
            Json.texts(request.json().path("ack")).forEach(queue::remove);
            request.json()
                    .path("setErrs")
                    .forEachEntry(
                            (jti, error) -> errors.put(jti, error.path("err").asText()));
            queue.keySet().removeAll(errors.keySet());
            ObjectNode sets = Json.object();
            queue.forEach(sets::put);
            return Reply.json(200, Json.object().set("sets", sets));
        });

        activate(idp.manualSource()
                .put("profile", "draft-2017")
                .put("jwks_uri", idp.issuer() + "/jwks")
                .put("poll_url", idp.issuer() + "/Events")
                .set("auth", json("{'type': 'bearer', 'token': 't'}")));

        await().until(queue::isEmpty);
        assertThat(errors).isEqualTo(Map.of("bad", "jwtAud"));
        assertThat(events("")).hasSize(1);
    }

    private ObjectNode draftVerification(String nonce) {
        ObjectNode claims = idp.revocation().put("exp", now() + 600).without("sub_id");
        claims.putArray("events").add(VERIFY);
        return claims.set(VERIFY, json("{'confirm': 'c-1', 'nonce': '%s'}", nonce));
    }

    @Test
    void managesLegacyStreamWithoutIdAndAcknowledgesWithAcksField() {
        AtomicReference<ObjectNode> stream =
                new AtomicReference<>(json("{'iss': '%s', 'aud': '%s'}", idp.issuer(), FakeTransmitter.AUDIENCE));
        Map<String, String> queue = new ConcurrentHashMap<>();
        idp.answer(FakeTransmitter.METADATA, Reply.empty(404));
        idp.answer(
                "GET /.well-known/sse-configuration",
                Reply.json(
                        200,
                        json(
                                "{'issuer': '%s', 'jwks_uri': '%1$s/jwks', 'configuration_endpoint':"
                                        + " '%1$s/stream', 'verification_endpoint': '%1$s/verification',"
                                        + " 'delivery_methods_supported': ['%s']}",
                                idp.issuer(), DeliveryMethod.POLL.legacyUri())));
        idp.on(".* /stream", (request, defaultHandler) -> {
            if (request.method().equals("POST")) {
                stream.get().setAll(request.json());
                stream.get().withObjectProperty("delivery").put("endpoint_url", idp.issuer() + "/old-poll");
            }
            return request.method().matches("GET|POST") ? Reply.json(200, stream.get()) : Reply.empty(405);
        });
        idp.on("POST /verification", (request, defaultHandler) -> {
            queue.put(
                    "v",
                    Tokens.sign(
                            idp.draftClaims(
                                    "https://schemas.openid.net/secevent/sse/event-type/verification",
                                    null,
                                    request.json()),
                            "JWT"));
            return Reply.empty(204);
        });
        idp.on("POST /old-poll", (request, defaultHandler) -> {
            Json.texts(request.json().path("acks")).forEach(queue::remove);
            return Reply.json(
                    200, queue.isEmpty() ? json("{'sets': {}}") : json("{'sets': {'v': '%s'}}", queue.get("v")));
        });
        ObjectNode settings =
                json("{'issuer': '%s', 'profile': 'legacy', 'auth': {'type': 'bearer', 'token': 't'}}", idp.issuer());

        activate(settings);
        put(settings.put("events", "session-revoked"));

        await().until(() ->
                queue.isEmpty() && stream.get().path("events_requested").size() == 1);
    }
}
