package io.ssfhub.interop;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.RISK;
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
import com.microsoft.playwright.Page;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.Browser;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Gateway;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.Services;
import io.ssfhub.support.Tokens;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged hub with a real Keycloak as its transmitter. Run by {@code ./mvnw verify -Pinterop}. */
@Tag("interop")
class KeycloakIT {
    private static Keycloak keycloak;
    private static Services services;
    private static HubProcess process;
    private static Hub hub;

    private final String source = unique("receiver");
    private final String user = unique("user");

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        keycloak = new Keycloak();
        Files.writeString(folder.resolve("ssf-hub.yaml"), """
                hub:
                  token-issuers:
                    keycloak: {issuer: "%1$s", audience: account}
                  oidc:
                    issuer: %1$s
                    roles-claim: preferred_username
                    name-claim: email
                    roles: {admin: operator}
                    console: {client-id: console, client-secret: "a+b c", dpop: true}
                """.formatted(keycloak.issuer()));
        services = new Services(folder);
        Map<String, String> environment = services.environment(services.databasePort());
        environment.put("HUB_STREAMS_CHECK_INTERVAL", "5s");
        process = new HubProcess(folder, environment, "serve", "--port", "0");
        hub = process.awaitReady();
        keycloak.awaitReady();
    }

    @AfterEach
    void deleteSource() {
        assertThat(hub.api("DELETE", "sources/" + source, null).status()).isIn(204, 404);
    }

    @AfterAll
    static void stop() {
        process.close();
        services.close();
        keycloak.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"poll", "push"})
    void logoutDeniesOnlyThatSessionsAccessToken(String delivery) {
        connect(delivery, client -> {}, auth -> {});
        keycloak.addUser(user);
        JsonNode laptop = keycloak.logIn(user);
        JsonNode phone = keycloak.logIn(user);
        assertThat(hub.allows(claims(laptop))).isTrue();

        keycloak.logOut(laptop);

        assertThat(hub.awaitDenied(claims(laptop)).at("/reasons/0/source").asText())
                .isEqualTo(source);
        assertThat(hub.allows(claims(phone))).isTrue();
    }

    @Test
    void revocationByEmailDeniesRefreshedTokenAtNginxButAllowsNewSignIn() throws IOException {
        connect("poll", client -> {}, auth -> {});
        String id = keycloak.addUser(user);
        String address = user + "@example.test";
        JsonNode session = keycloak.logIn(user);
        assertThat(claims(session).has("auth_time"))
                .as("a password grant has none")
                .isFalse();
        try (Gateway nginx = Gateway.nginx(hub)) {
            // The hub started before Keycloak, so it may not have the keys yet.
            await().until(() ->
                    nginx.order(session.get("access_token").asText()).status() == 200);

            JsonNode revocation = hub.api(
                            "POST", "subjects/revoke", Json.object().put("subject", address))
                    .expect(202)
                    .json();
            assertThat(revocation.has("warnings")).isFalse();
            nginx.order(session.get("access_token").asText()).expect(401);

            long revokedAt =
                    Instant.parse(revocation.get("received_at").asText()).getEpochSecond();
            await().until(() -> now() > revokedAt);
            JsonNode refreshed = keycloak.refresh(session);
            assertThat(claims(refreshed).get("iat").asLong()).isGreaterThan(revokedAt);
            assertThat(nginx.order(refreshed.get("access_token").asText())
                            .expect(401)
                            .response()
                            .header("WWW-Authenticate"))
                    .contains("revoked");

            assertThat(nginx.order(keycloak.logIn(user).get("access_token").asText())
                            .expect(200)
                            .response()
                            .asString())
                    .startsWith(id);
        }
        hub.awaitConsumed();
        ObjectNode byEmail =
                ((ObjectNode) hub.get("subjects?subject=" + address).json()).without("subject");
        assertThat(byEmail.get("revocations")).hasSize(1);
        assertThat(byEmail.get("observed_sessions")).hasSize(2);
        assertThat(((ObjectNode) hub.get("subjects?subject=" + id).json()).<JsonNode>without("subject"))
                .isEqualTo(byEmail);
    }

    @Test
    void aHighRiskFromAnotherSourceEndsTheSessionAtKeycloakOnce() {
        connect("poll", client -> {}, auth -> {});
        String id = keycloak.addUser(user);
        JsonNode session = keycloak.logIn(user);
        ObjectNode action = keycloak.logoutAction().put("min_risk", "high");
        // These filters also match the event that Keycloak sends for the logout, which could cause a loop.
        action.set("events", Json.array(List.of("risk-level-change", "session-revoked")));
        action.set("sources", Json.array(List.of("edr", source)));
        try (FakeTransmitter edr = new FakeTransmitter()) {
            hub.putSource("edr", edr.manualSource());
            hub.api("PUT", "actions/" + source, action).expect(201);
            assertThat(keycloak.isSignedIn(session)).isTrue();

            hub.push(
                            "edr",
                            edr.sign(edr.claims(
                                    RISK,
                                    email(user + "@example.test"),
                                    json("{'current_level': 'HIGH', 'principal': 'USER'}"))))
                    .expect(202);

            await().until(() -> !keycloak.isSignedIn(session));
            JsonNode skippedDelivery = hub.awaitDeliveries("state=skipped&action=" + source, "skipped", 1)
                    .get(0);
            assertThat(skippedDelivery.path("source").asText()).isEqualTo(source);
            assertThat(hub.items("deliveries?action=" + source))
                    .extracting(each -> each.path("state").asText())
                    .containsExactly("skipped", "delivered");
            assertThat(hub.items("events?source=" + source + "&subject=" + id + "&type=session-revoked"))
                    .hasSize(1);
        }
    }

    @Test
    void sessionRevokedEventEndsOnlyThatKeycloakSession() {
        String id = keycloak.addUser(user);
        JsonNode laptop = keycloak.logIn(user);
        JsonNode phone = keycloak.logIn(user);
        try (FakeTransmitter edr = new FakeTransmitter()) {
            hub.putSource(source, edr.manualSource().put("token_issuers", keycloak.issuer()))
                    .expect(201);
            hub.api("PUT", "actions/" + source, keycloak.logoutAction().put("sources", source))
                    .expect(201);

            hub.push(
                            source,
                            edr.sign(edr.claims(
                                    REVOKED,
                                    complex(
                                            "user",
                                            opaque(id),
                                            "session",
                                            opaque(claims(laptop).path("sid").asText())),
                                    Json.object())))
                    .expect(202);

            hub.awaitDeliveries("action=" + source, "delivered", 1);
            assertThat(List.of(keycloak.isSignedIn(laptop), keycloak.isSignedIn(phone)))
                    .containsExactly(false, true);
        }
    }

    @Test
    void aBrowserSignsInToTheConsoleAndALogoutAtKeycloakSignsItOut() {
        connect("poll", client -> {}, auth -> {});
        keycloak.admin("POST", "clients", json("""
                {'clientId': 'console', 'secret': 'a+b c', 'redirectUris': ['%s/console/oidc/callback'],
                 'attributes': {'pkce.code.challenge.method': 'S256', 'dpop.bound.access.tokens': 'true',
                                'access.token.lifespan': '2'}}
                """, hub.url()));
        String id = keycloak.addUser("operator");
        try (Browser browser = new Browser()) {
            Page page = browser.open(hub.url() + "/console/sources");
            page.getByText("Sign in with 127.0.0.1").click();
            page.locator("#username").fill("operator");
            page.locator("#password").fill("first-password");
            page.locator("#kc-login").click();
            page.waitForURL(hub.url() + "/console/sources");
            long signedIn = now();

            // The access token expires after 2 s, so after 4 s the console must have refreshed it.
            await().pollInterval(Duration.ofMillis(500))
                    .until(() -> page.reload().text().contains("oidc:operator@example.test") && now() > signedIn + 4);
            keycloak.admin("POST", "users/" + id + "/logout", Json.object());

            page.waitForURL(Pattern.compile("/console/signin"));
        }
    }

    @Test
    void anOperatorSetsUpAnEmptyHubInTheConsoleFindsWhyARequestIsDeniedAndLiftsTheBlock(@TempDir Path folder)
            throws IOException {
        try (Services own = new Services(folder);
                HubProcess empty = new HubProcess(folder, own.environment(own.databasePort()), "serve", "--port", "0");
                Browser browser = new Browser()) {
            Hub fresh = empty.awaitReady();
            keycloak.admin("POST", "clients", keycloak.receiver(source, fresh));
            JsonNode logoutClient = keycloak.logoutAction().get("auth");
            keycloak.addUser(user);
            ConsoleUser console = new ConsoleUser(browser, fresh);
            console.expect("#setup .warn").hasCount(3);

            console.add(
                    "Add a source",
                    "Keycloak",
                    Map.of(
                            "name",
                            "keycloak",
                            "issuer",
                            keycloak.issuer(),
                            "auth.client_id",
                            source,
                            "auth.client_secret",
                            "receiver-secret"));
            console.expect("h1").containsText("active");
            console.open("Overview");
            console.add("Add a token issuer", "Keycloak", Map.of("name", "keycloak", "issuer", keycloak.issuer()));
            console.follow("Test now");
            console.expect("[role=status]").containsText("The test passed");
            console.open("Actions");
            console.add(
                    "Add an action",
                    "Keycloak logout",
                    Map.of(
                            "name",
                            "logout",
                            "issuer",
                            keycloak.issuer(),
                            "auth.client_id",
                            logoutClient.get("client_id").asText(),
                            "auth.client_secret",
                            logoutClient.get("client_secret").asText()));

            try (Gateway nginx = Gateway.nginx(fresh)) {
                JsonNode session = keycloak.logIn(user);
                nginx.order(session.get("access_token").asText()).expect(200);
                console.open("Overview");
                console.expect("#setup").hasCount(0);

                console.open("Subjects");
                console.fill("prefix", user);
                console.press("Search");
                console.follow(claims(session).get("sub").asText());
                console.press("Block…");
                console.fill("reason", "HR ticket 42");
                console.press("Block");
                console.expect("#subject > .banner").containsText("A new sign-in is denied");
                await().alias("the action ends the session").until(() -> !keycloak.isSignedIn(session));
                String denied = keycloak.logIn(user).get("access_token").asText();
                nginx.order(denied).expect(403);

                console.open("Check a token");
                console.fill("token", denied);
                console.press("Check");
                console.expect("#reasons").containsText("HR ticket 42");
                console.follow(user + "@example.test");
                console.press("Lift the block…");
                console.press("Lift the block");
                console.expect("#subject > .banner").containsText("A new sign-in is allowed");

                // The logout revokes the sign-ins of its own second, so the first attempt may come too early.
                await().pollInterval(Duration.ofSeconds(1))
                        .until(() -> nginx.order(keycloak.logIn(user)
                                                .get("access_token")
                                                .asText())
                                        .status()
                                == 200);
            }
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void loggingOutEverywhereDeniesEverySession() {
        connect("poll", client -> {}, auth -> {});
        String id = keycloak.addUser(user);
        List<JsonNode> sessions = List.of(keycloak.logIn(user), keycloak.logIn(user));

        keycloak.admin("POST", "users/" + id + "/logout", Json.object());

        sessions.forEach(session -> hub.awaitDenied(claims(session)));
    }

    @Test
    void aPasswordChangeDeniesEarlierSignIns() {
        connect("push", client -> {}, auth -> {});
        String id = keycloak.addUser(user);
        JsonNode session = keycloak.logIn(user);

        keycloak.admin(
                "PUT", "users/" + id + "/reset-password", json("{'type': 'password', 'value': 'second-password'}"));

        hub.awaitDenied(claims(session));
        assertThat(hub.items("events?type=credential-change&subject=" + id)).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"poll", "push"})
    void everyStreamOperationWorksAndEventsStillArriveAfterwards(String delivery) {
        JsonNode first = connect(
                delivery,
                client -> client.withObjectProperty("attributes").put("ssf.defaultSubjects", "NONE"),
                auth -> {});
        assertThat(first.path("detail").asText()).contains("no subjects");
        assertThat(Json.texts(first.get("events_not_delivered"))).contains(RISK).doesNotContain(REVOKED);
        ObjectNode subject = json(
                "{'subject': {'format': 'iss_sub', 'iss': '%s', 'sub': '%s'}}",
                keycloak.issuer(), keycloak.addUser(user));

        assertThat(sourceOperation("GET", "stream", null).expect(200).json().get("stream_id"))
                .isEqualTo(first.get("stream_id"));
        assertThat(sourceOperation("GET", "streams", null).expect(200).json().get("items"))
                .hasSize(1);
        assertThat(sourceOperation("PATCH", "stream", json("{'events_requested': ['credential-change']}"))
                        .expect(200)
                        .json()
                        .get("events_delivered"))
                .hasSize(1);
        assertThat(sourceOperation("PUT", "stream", json("{'description': 'replaced'}"))
                        .expect(200)
                        .text("/description"))
                .isEqualTo("replaced");
        sourceOperation("PUT", "stream/status", json("{'status': 'paused'}")).expect(200);
        assertThat(sourceOperation("GET", "stream/status", null).expect(200).text("/status"))
                .isEqualTo("paused");
        await().until(() ->
                !hub.items("events?type=stream-updated&source=" + source).isEmpty());
        sourceOperation("PUT", "stream/status", json("{'status': 'enabled'}")).expect(200);
        sourceOperation("POST", "subjects/add", subject).expect(204);
        await().until(() -> sourceOperation("POST", "verify", null).status() == 202);
        hub.awaitStatus(
                source,
                status -> status.path("state").asText().equals("active")
                        && !status.get("last_verified_at").equals(first.get("last_verified_at")));
        assertLogoutDeniesSession();

        sourceOperation("DELETE", "stream", null).expect(204);
        hub.awaitStatus(
                source,
                status -> status.path("state").asText().equals("active")
                        && !status.get("stream_id").equals(first.get("stream_id")));
        assertLogoutDeniesSession();
        sourceOperation("POST", "subjects/remove", subject).expect(204);

        assertThat(hub.items("rejections?source=" + source)).isEmpty();
    }

    @Test
    void switchesBetweenPushAndPollInBothDirections() {
        connect("push", client -> {}, auth -> {});
        keycloak.addUser(user);

        for (String delivery : List.of("poll", "push")) {
            hub.putSource(source, settings(delivery)).expect(200);
            await().until(() -> sourceOperation("GET", "stream", null)
                    .text("/delivery/method")
                    .endsWith(delivery.equals("poll") ? "8936" : "8935"));
            hub.awaitState(source, "active");
            assertLogoutDeniesSession();
        }
    }

    @Test
    void authenticatesWithClientSecretPost() {
        connect("poll", client -> {}, auth -> auth.put("method", "client_secret_post"));
    }

    @Test
    void authenticatesWithTheHubsPublishedKey() {
        connect(
                "poll",
                client -> client.put("clientAuthenticatorType", "client-jwt")
                        .withObjectProperty("attributes")
                        .put("use.jwks.url", "true")
                        .put("jwks.url", hub.url() + "/.well-known/jwks.json"),
                auth -> auth.put("method", "private_key_jwt").remove("client_secret"));
    }

    @Test
    void usesDpopWhenClientRequiresIt() {
        connect(
                "poll",
                client -> client.withObjectProperty("attributes").put("dpop.bound.access.tokens", "true"),
                auth -> auth.put("dpop", true));
        keycloak.addUser(user);
        assertLogoutDeniesSession();

        hub.putSource(source, settings("poll")).expect(200);

        assertThat(hub.awaitFailure(source, "token").path("answer").asText()).containsIgnoringCase("DPoP");
    }

    @Test
    void acceptsLegacySseCaepFormat() {
        connect("poll", client -> client.withObjectProperty("attributes").put("ssf.profile", "SSE_CAEP"), auth -> {});
        keycloak.addUser(user);

        assertLogoutDeniesSession();
    }

    private void assertLogoutDeniesSession() {
        JsonNode session = keycloak.logIn(user);
        keycloak.logOut(session);
        hub.awaitDenied(claims(session));
    }

    private JsonNode connect(String delivery, Consumer<ObjectNode> client, Consumer<ObjectNode> auth) {
        ObjectNode receiver = keycloak.receiver(source, hub);
        client.accept(receiver);
        keycloak.admin("POST", "clients", receiver);
        ObjectNode settings = settings(delivery);
        auth.accept(settings.withObjectProperty("auth"));
        hub.putSource(source, settings).expect(201);
        return hub.awaitState(source, "active");
    }

    private ObjectNode settings(String delivery) {
        return json("""
                {'issuer': '%s', 'profile': 'keycloak', 'delivery': '%s',
                 'auth': {'type': 'client_credentials', 'client_id': '%s',
                  'client_secret': 'receiver-secret'}}""", keycloak.issuer(), delivery, source);
    }

    private Hub.Result sourceOperation(String method, String path, Object body) {
        return hub.api(method, "sources/" + source + "/" + path, body);
    }

    private static ObjectNode claims(JsonNode tokens) {
        return Tokens.part(tokens.path("access_token").asText(), 1);
    }
}
