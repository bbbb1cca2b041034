package io.ssfhub.enforcement.check;

import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.RawHttp;
import io.ssfhub.support.TestIssuer;
import io.ssfhub.support.Tokens;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jose4j.keys.HmacKey;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@QuarkusTest
class ForwardAuthTest extends HubTest {
    private final TestIssuer issuer = new TestIssuer("main");
    private final String user = unique("user");

    @BeforeEach
    void addSource() {
        put(idp.manualSource());
    }

    @Test
    void allowsAnAccessTokenUntilItIsRevoked() {
        ObjectNode claims = issuer.claims(user).put("sid", "s1");
        assertThat(headers(
                        forwardAuth("default", claims).expect(200),
                        "X-SSF-Subject",
                        "X-SSF-Issuer",
                        "X-SSF-Session",
                        "X-SSF-Risk",
                        "Cache-Control"))
                .containsExactly(user, issuer.issuer(), "s1", "none", "no-store");

        pushEvent(EventType.SESSION_REVOKED, issuer.user(user), now());

        Hub.Result denial = await().until(() -> forwardAuth("default", claims), answer -> answer.status() != 200)
                .expect(401);
        String event = events("").get(0).path("id").asText();
        assertThat(headers(denial, "WWW-Authenticate", "X-SSF-Reasons", "X-SSF-Subject"))
                .containsExactly(
                        "Bearer realm=\"ssf-hub\", error=\"invalid_token\", error_description=\"revoked\"",
                        "revoked;event_id=" + event,
                        null);
        assertThat(denial.text("/reasons/0/event_id")).isEqualTo(event);
    }

    @Test
    void blockedAccountGetsA403BecauseANewTokenWouldNotHelp() {
        pushEvent(EventType.ACCOUNT_DISABLED, issuer.user(user), now());
        await().until(() -> forwardAuth("default", issuer.claims(user)).status() == 403);
        assertThat(forwardAuth("default", issuer.claims(user)).response().header("WWW-Authenticate"))
                .contains("account_blocked");
    }

    @Test
    void maxRiskComesFromThePolicyAndTheRequestCannotOverrideIt() {
        pushEvent(EventType.RISK_LEVEL_CHANGE, issuer.user(user), now(), json("{'current_level': 'medium'}"));
        ObjectNode claims = issuer.claims(user).put("max_risk", "high");
        await().until(() -> forwardAuth("strict", claims).status() == 403);

        assertThat(headers(forwardAuth("default", claims).expect(200), "X-SSF-Risk"))
                .containsExactly("medium");
        for (String rest : List.of(
                "",
                "/",
                "/a?max_risk=high&policy=default",
                "/../default/x",
                "/%2e%2e/default",
                "/../../ping",
                "/../../q/health/live",
                "//x",
                "/a;b")) {
            assertThat(rawRequest("GET /forward-auth/strict" + rest, "Authorization: Bearer " + issuer.sign(claims)))
                    .as(rest)
                    .startsWith("HTTP/1.0 403");
            assertThat(rawRequest("GET /forward-auth/strict" + rest, "X-SSF-Risk: none"))
                    .as(rest)
                    .startsWith("HTTP/1.0 401");
        }
        forwardAuth("lax", claims).expect(404);
        assertThat(hub.anonymous().accept("text/plain").get("/q/metrics").asString())
                .doesNotContain("/forward-auth/");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "PROPFIND"})
    void acceptsAnyHttpMethod(String method) {
        assertThat(rawRequest(
                        method + " /forward-auth/default/a/b",
                        "Content-Length: 0\r\nAuthorization: bearer " + issuer.sign(issuer.claims(user))))
                .startsWith("HTTP/1.0 200");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a|b", "{a}[b]^`\\", "\"<a>\"", "50%", "%zz", "%00%ff", "Åsa à 東京", "a#b#c"})
    void takesAnyPathOrQueryThatAProxyAppends(String text) {
        String good = "Authorization: Bearer " + issuer.sign(issuer.claims(user));
        for (String rest : List.of("/" + text, "?" + text, "/a?q=" + text)) {
            String line = "GET /forward-auth/default" + rest.replace(' ', '+');
            assertThat(rawRequest(line, good)).as(rest).startsWith("HTTP/1.0 200");
            assertThat(rawRequest(line)).as(rest).startsWith("HTTP/1.0 401");
        }
        assertThat(hub.anonymous().accept("text/plain").get("/q/metrics").asString())
                .doesNotContain("/forward-auth/");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/ping?a|b", "/api/v1/%zz", "/ssf/push/a?%", "/q/health/%", "/forward-auth%zz"})
    void otherEndpointsStillRejectAnInvalidUrl(String url) {
        assertThat(rawRequest("GET " + url)).startsWith("HTTP/1.0 400").contains("the URL is not valid");
    }

    @Test
    void takesALongUrlLargeCookiesAndManyGroupsAndJudgesTheLastGroup() {
        ObjectNode claims = withGroups(issuer.claims(user), 1000);
        String line = "GET /forward-auth/default/?q=" + "x".repeat(130_000);
        String[] headers = {"Authorization: Bearer " + issuer.sign(claims), "Cookie: a=" + "x".repeat(75_000)};
        assertThat(rawRequest(line, headers)).startsWith("HTTP/1.0 200");

        pushEvent(
                EventType.SESSION_REVOKED,
                complex("group", issuer.user(claims.at("/groups/999").asText())),
                now());

        assertThat(rawRequest(line, headers)).startsWith("HTTP/1.0 401").contains("revoked");
    }

    @Test
    void takesALargeRequestOverHttp2() throws Exception {
        HttpClient client = HttpClient.newHttpClient();
        // The first request upgrades the connection.
        client.send(
                HttpRequest.newBuilder(URI.create(hub.url() + "/ping")).build(),
                HttpResponse.BodyHandlers.discarding());

        HttpResponse<Void> response = client.send(
                HttpRequest.newBuilder(URI.create(hub.url() + "/forward-auth/default?" + "x".repeat(100_000)))
                        .header("Authorization", "Bearer " + issuer.sign(withGroups(issuer.claims(user), 2000)))
                        .build(),
                HttpResponse.BodyHandlers.discarding());

        assertThat(response.version()).isEqualTo(HttpClient.Version.HTTP_2);
        assertThat(response.statusCode()).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            envoy   | OPTIONS | Accept: */*                 | 200
            envoy   | GET     | X-Forwarded-Method: OPTIONS | 401
            envoy   | OPTIONS | Authorization: Bearer x     | 401
            envoy   | OPTIONS | Authorization: Basic eDp5   | 401
            default | GET     | X-Forwarded-Method: OPTIONS | 200
            default | OPTIONS | X-Forwarded-Method: OPTIONS | 200
            default | DELETE  | X-Forwarded-Method: OPTIONS | 401
            default | OPTIONS | X-Forwarded-Method: GET     | 401
            default | GET     | X-Original-Method: OPTIONS  | 401
            default | GET     | X-Forwarded-Method: OPTIONS,X-Forwarded-Method: GET | 401
            ingress | GET     | X-Original-Method: OPTIONS  | 200
            ingress | GET     | X-Forwarded-Method: OPTIONS | 401
            strict  | OPTIONS | X-Forwarded-Method: OPTIONS | 401
            """)
    void aPreflightPassesOnlyByTheMethodThatThePolicyNames(String policy, String method, String more, int status) {
        String line = method + " /forward-auth/" + policy + "/orders";
        String origin = "Origin: https://app.example";
        String asked = "Access-Control-Request-Method: PUT";
        String headers = more.replace(",", "\r\n");

        String response = rawRequest(line, origin, asked, headers);

        assertThat(response).startsWith("HTTP/1.0 " + status);
        assertThat(response.contains("X-SSF-Subject: \r\n")).isEqualTo(status == 200);
        assertThat(rawRequest(line, origin, headers)).startsWith("HTTP/1.0 401");
        assertThat(rawRequest(line, asked, headers)).startsWith("HTTP/1.0 401");
    }

    @Test
    @DisabledIfSystemProperty(named = "tested.program", matches = ".+", disabledReason = "reads this process's log")
    void theLogButNotTheClientLearnsTheExpectedAndReceivedIssuerOrAudience() {
        List<String> lines = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger("io.ssfhub.enforcement.accesstoken.MismatchLog");
        log.setFilter(record -> lines.add(record.getMessage()));
        closeAfterTest(() -> log.setFilter(null));

        // Earlier tests may have used up the log's rate limit for this period.
        await().atMost(Duration.ofSeconds(40)).untilAsserted(() -> assertMismatchesAreLogged(lines));
    }

    private void assertMismatchesAreLogged(List<String> lines) {
        for (ObjectNode claims : List.of(
                issuer.claims(user).put("aud", user),
                issuer.claims(user).put("iss", "https://" + user),
                issuer.claims(user).put("iss", issuer.issuer() + "/"))) {
            assertThat(rawRequest("GET /forward-auth/payments", "Authorization: Bearer " + issuer.sign(claims)))
                    .startsWith("HTTP/1.0 401")
                    .doesNotContain("payments", issuer.issuer(), user);
        }

        assertThat(String.join("\n", lines))
                .contains(
                        "of '%s' for its audience: expected 'payments', received '%s'".formatted(issuer.issuer(), user),
                        "for its issuer: expected '%s', received 'https://%s'".formatted(issuer.issuer(), user),
                        "for its issuer: expected '%s', received '%1$s/'".formatted(issuer.issuer()))
                .doesNotContain("eyJ");
    }

    @Test
    void oversizedBodyIsIgnored() {
        assertThat(hub.anonymous()
                        .header("Authorization", "Bearer " + issuer.sign(issuer.claims(user)))
                        .body(new byte[2 << 20])
                        .post("/forward-auth/default")
                        .statusCode())
                .isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'iss': 'https://other.example'} | issuer
            {'aud': ['other']}               | audience
            {'aud': null}                    | audience
            {'exp': 1000}                    | expired
            {'exp': null}                    | no expiry
            {'exp': 'never'}                 | no expiry
            {'exp': '1000'}                  | expired
            {'nbf': 99999999999}             | nbf
            {'auth_time': 99999999999}       | auth_time
            {'auth_time': 1000}              | sign_in_too_old
            {'events': {}}                   | not an access token
            {'cnf': {'jkt': 'x'}}            | DPoP
            {'sub': ['a']}                   | claims.sub
            {'sub': null}                    | at least one
            """)
    void rejectsInvalidClaims(String change, String cause) {
        String token = Tokens.sign(
                Tokens.header("RS256", issuer.key().getKeyId()).without("typ"),
                Json.write(issuer.claims(user).setAll(json(change))),
                issuer.key().getPrivateKey());
        assertThat(forwardAuth("default", token).expect(401).response().header("WWW-Authenticate"))
                .contains("invalid_token", cause);
    }

    @Test
    void rejectsForgedAndMalformedTokens() {
        String claims = Json.write(issuer.claims(user));
        String kid = issuer.key().getKeyId();
        List<String> tokens = new ArrayList<>(List.of(
                "rubbish",
                Tokens.sign(Tokens.header("RS256", kid).without("typ"), claims, FakeTransmitter.KEY.getPrivateKey()),
                Tokens.sign(Tokens.header("none", kid).without("typ"), claims, null),
                Tokens.sign(
                        Tokens.header("HS256", kid).without("typ"),
                        claims,
                        new HmacKey(issuer.key().getPublicKey().getEncoded())),
                Tokens.sign(Tokens.header("RS256", kid), claims, issuer.key().getPrivateKey())));
        // Enough unknown key IDs to exceed the hub's rate limit for refetching the JWKS.
        IntStream.range(0, 6)
                .forEach(i -> tokens.add(Tokens.sign(
                        Tokens.header("RS256", "k" + i).without("typ"), claims, FakeTransmitter.KEY.getPrivateKey())));

        tokens.forEach(token -> assertThat(
                        forwardAuth("default", token).expect(401).response().asString())
                .doesNotContain(token));
        String good = "Authorization: Bearer " + issuer.sign(issuer.claims(user));
        assertThat(rawRequest("GET /forward-auth/default", good + "\r\nAuthorization: Bearer other"))
                .startsWith("HTTP/1.0 401");
    }

    @Test
    void policyCanRestrictIssuersAndAudiences() {
        TestIssuer entra = new TestIssuer("entra");
        ObjectNode other = entra.claims("pairwise").put("oid", user);
        assertThat(headers(forwardAuth("default", other).expect(200), "X-SSF-Subject", "X-SSF-Session"))
                .containsExactly(user, "");
        forwardAuth("payments", other).expect(401);
        forwardAuth("payments", issuer.claims(user)).expect(401);
        forwardAuth("payments", issuer.claims(user).put("aud", "payments")).expect(200);
    }

    @Test
    void returns503WhenTheIssuersKeysAreUnavailable() {
        assertThat(forwardAuth("default", new TestIssuer("unreachable").claims(user))
                        .expect(503)
                        .response()
                        .header("Retry-After"))
                .isNotBlank();
    }

    @Test
    void subjectHeaderIsPercentEncoded() {
        assertThat(headers(
                        forwardAuth("default", issuer.claims("é 100%\r\nX-Admin: 1"))
                                .expect(200),
                        "X-SSF-Subject",
                        "X-Admin"))
                .containsExactly("%C3%A9%20100%25%0D%0AX-Admin:%201", null);
    }

    private Hub.Result forwardAuth(String policy, ObjectNode claims) {
        return forwardAuth(policy, issuer.sign(claims));
    }

    private Hub.Result forwardAuth(String policy, String token) {
        return new Hub.Result(
                hub.anonymous().header("Authorization", "Bearer " + token).get("/forward-auth/" + policy));
    }

    private static List<String> headers(Hub.Result answer, String... names) {
        return Stream.of(names).map(answer.response()::header).toList();
    }

    private String rawRequest(String line, String... headers) {
        return RawHttp.send(URI.create(hub.url()).getPort(), line, headers);
    }

    /** Adds group IDs in the form that Entra uses. A thousand of them make a token of 52 KB. */
    static ObjectNode withGroups(ObjectNode claims, int count) {
        return claims.set(
                "groups",
                Json.array(Stream.generate(() -> UUID.randomUUID().toString())
                        .limit(count)
                        .toList()));
    }
}
