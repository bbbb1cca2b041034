package io.ssfhub.ingest.senders;

import static io.ssfhub.core.event.EventType.ACCOUNT_DISABLED;
import static io.ssfhub.core.event.EventType.CREDENTIAL_CHANGE;
import static io.ssfhub.core.event.EventType.DEVICE_COMPLIANCE_CHANGE;
import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.opaque;
import static io.ssfhub.support.TestJson.unique;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.platform.keys.WebhookKey;
import io.ssfhub.support.ExampleKeyFiles;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.InMemoryHub;
import io.ssfhub.support.ProviderShape;
import io.ssfhub.support.Tokens;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Starts a hub with the configurations in docs/guides/providers, and follows each of their sources from an event in
 * its sender's form to a token that forward auth denies. Only hosts and secrets are replaced.
 */
@Tag("embedded")
class SenderPagesIT {
    /** The value of every variable but one. Entra's tenant and client IDs are UUIDs. */
    private static final String VARIABLE = UUID.randomUUID().toString();

    private static final String WEBHOOK_SECRET = "whsec_" + Base64.getEncoder().encodeToString(Secret.randomBytes(24));

    private static SenderPages pages;
    private static HubProcess process;
    private static Hub hub;

    private final ProviderShape.SignIn user =
            new ProviderShape.SignIn(unique("id"), unique("user") + "@example.com", unique("sid"), now() - 600);
    private String source;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        pages = new SenderPages();
        String configuration = pages.asConfigurationFile();
        Files.writeString(folder.resolve("ssf-hub.yaml"), configuration);
        ExampleKeyFiles.writeTo(folder);
        Map<String, String> environment = new HashMap<>();
        Pattern.compile("\\$\\{([A-Z_]+)}")
                .matcher(configuration)
                .results()
                .forEach(variable -> environment.put(variable.group(1), VARIABLE));
        environment.put("CLERK_WEBHOOK_SECRET", WEBHOOK_SECRET);
        String port = String.valueOf(Ports.findFree());
        environment.put("HUB_PUBLIC_URL", "http://127.0.0.1:" + port);
        process = new HubProcess(folder, environment, "serve", "--port", port);
        hub = process.awaitReady();
    }

    @AfterAll
    static void stop() {
        try (SenderPages mocks = pages) {
            if (process != null) {
                process.close();
            }
        }
    }

    static Stream<String> documentedSources() {
        return pages.sources.propertyStream().map(Map.Entry::getKey);
    }

    @ParameterizedTest
    @MethodSource("documentedSources")
    void anEventDeniesTheToken(String name) {
        source = name;
        switch (name) {
            case "apple" -> apple();
            case "authentik" -> authentik();
            case "clerk" -> clerk();
            case "entra" -> entra();
            case "google" -> google();
            case "kakao" -> kakao();
            case "keycloak" -> keycloak();
            case "login-gov" -> loginGov();
            case "login-gov-attempts" -> loginGovAttempts();
            case "okta" -> okta();
            case "okta-hooks" -> oktaHooks();
            case "device-vendor" -> deviceVendor();
            case "older", "feed-2017" -> olderDraft();
            case "one-login" -> oneLogin();
            case "scim" -> scim();
            default -> throw new AssertionError("the documented source " + name + " has no case here");
        }
    }

    private void apple() {
        String event = json("{'type': 'consent-revoked', 'sub': '%s', 'event_time': %d}", user.id(), now() * 1000)
                .toString();
        String set = Tokens.sign(claims().put("exp", now() + 86_400).put("events", event), null);

        assertDenies(
                () -> push(json("{'payload': '%s'}", set).toString(), Map.of("Content-Type", "application/json")),
                token("apple"));
    }

    private void authentik() {
        ObjectNode token = token("authentik", ProviderShape.AUTHENTIK, "access");
        ObjectNode oneTimeCode = json("{'credential_type': 'app', 'change_type': 'update'}");
        ObjectNode subject = complex("user", email(user.email()));

        push(onStream(set(CREDENTIAL_CHANGE.uri(), subject, oneTimeCode)), "JWT");
        subject.set("session", opaque(user.session()));
        assertDenies(() -> push(onStream(set(REVOKED, subject, Json.object())), "JWT"), token);
        assertAllowed(token.put("sid", "another"));
    }

    private void clerk() {
        ObjectNode token = token("clerk").put("sid", user.session());
        token.set("azp", token.remove("aud"));

        assertDenies(() -> postBySvix("session.revoked", user.session(), "'user_id': '" + user.id() + "'"), token);
        assertDenies(() -> postBySvix("user.updated", user.id(), "'banned': true"), token.put("sid", "another"));
    }

    private void postBySvix(String type, String id, String fields) {
        String body = json(
                        "{'type': '%s', 'timestamp': %d, 'data': {'id': '%s', " + fields + "}}", type, now() * 1000, id)
                .toString();
        String time = String.valueOf(now());
        String signature = WebhookKey.parse(new Secret(WEBHOOK_SECRET))
                .sign("msg_1", time, body.getBytes(UTF_8))
                .value();
        hub.post(source, body, Map.of("svix-id", "msg_2", "svix-timestamp", time, "svix-signature", signature))
                .expect(401);
        hub.post(source, body, Map.of("svix-id", "msg_1", "svix-timestamp", time, "svix-signature", signature))
                .expect(202);
    }

    private void entra() {
        ObjectNode event = json(
                "{'specversion': '1.0', 'id': '1', 'type': 'Microsoft.Graph.UserUpdated', 'data': {'resourceData':"
                        + " {'id': '%s', 'eventTime': '%s'}}}",
                user.id(), Instant.now());

        assertDenies(
                () -> hub.post(source, List.of(event), Map.of("Authorization", "Bearer " + VARIABLE))
                        .expect(200),
                token("entra-v1", ProviderShape.ENTRA, "v1 access"),
                token("entra-v2", ProviderShape.ENTRA, "v2 access"));
    }

    private void google() {
        String set =
                Tokens.sign(olderSet(ACCOUNT_DISABLED.uri(), olderSubject(), json("{'reason': 'hijacking'}")), null);

        assertDenies(() -> push(set, Map.of("Content-Type", Hub.SET)), token("google", ProviderShape.GOOGLE, "ID"));
    }

    private void kakao() {
        String type = "https://schemas.openid.net/secevent/oauth/event-type/user-unlinked";

        assertDenies(
                () -> push(olderSet(type, olderSubject(), Json.object()).put("sub", user.id()), "secevent+jwt"),
                token("kakao"));
    }

    private void keycloak() {
        ObjectNode token = token("keycloak", ProviderShape.KEYCLOAK, "access");
        ObjectNode subject = complex("user", subject(), "session", opaque(user.session()));
        ObjectNode claims = onStream(set(REVOKED, subject, json("{'event_timestamp': %d}", now())));

        assertDenies(() -> deliverByPoll(claims, Tokens.sign(claims, "secevent+jwt")), token);
        assertAllowed(token.put("sid", "another"));
    }

    private void loginGov() {
        ObjectNode claims = olderSet(
                "https://schemas.login.gov/secevent/risc/event-type/password-reset", olderSubject(), Json.object());

        assertDenies(() -> push(claims.put("exp", now() + 43_200), "secevent+jwt"), token("login-gov"));
    }

    private void loginGovAttempts() {
        ObjectNode event = json("{'success': true, 'occurred_at': %d.25, 'user_uuid': '%s'}", now(), user.id());
        Stream.of("ssn", "first_name", "address1", "zip", "document_number", "document_front_image_encryption_key")
                .forEach(field -> event.put(field, "personal"));
        ObjectNode claims = olderSet(
                "https://schemas.login.gov/secevent/attempts-api/event-type/logged-in-password-change",
                json("{'subject_type': 'session', 'session_id': 'rp-session'}"),
                event);
        String encrypted = Tokens.encrypt(claims.toString(), Jwks.publicJwk(FakeTransmitter.OTHER_KEY), "RSA-OAEP");

        assertDenies(() -> deliverByPoll(claims, encrypted), token("login-gov"));
        assertThat(hub.items("events?source=" + source).toString())
                .contains(user.id())
                .doesNotContain("personal");
    }

    private void okta() {
        ObjectNode event = json("{'event_timestamp': %d}", now() * 1000);

        assertDenies(
                () -> push(onStream(olderSet(REVOKED, subject(), event)), "secevent+jwt"),
                token("okta", ProviderShape.OKTA, "access"),
                token("okta", ProviderShape.OKTA, "ID"));
    }

    private void oktaHooks() {
        ObjectNode token = token("okta", ProviderShape.OKTA, "ID").put("sid", user.session());
        String template = """
                {'eventType': 'com.okta.event_hook', 'data': {'events': [{'uuid': '1',
                 'eventType': 'user.session.end', 'published': '%s', 'outcome': {'result': 'SUCCESS'},
                 'target': [{'type': 'User', 'id': '%s'}],
                 'debugContext': {'debugData': {'endedSessionId': '%s'}}}]}}""";
        ObjectNode body = json(template, Instant.now(), user.id(), user.session());

        assertDenies(
                () -> hub.post(source, body, Map.of("Authorization", VARIABLE)).expect(200),
                token,
                token("okta", ProviderShape.OKTA, "access"));
        assertAllowed(token.put("sid", "another"));
    }

    private void deviceVendor() {
        ObjectNode claims = olderSet(
                DEVICE_COMPLIANCE_CHANGE.uri(),
                json("{'user': %s, 'device': %s}", email(user.email()), opaque("laptop")),
                json("{'previous_status': 'compliant', 'current_status': 'not-compliant'}"));

        assertDenies(() -> push(claims, "secevent+jwt"), token("okta", ProviderShape.OKTA, "access"));
    }

    private void olderDraft() {
        ObjectNode claims = claims().put("sub", user.id()).set("events", json("{'%s': {}}", ACCOUNT_DISABLED.uri()));
        if (!settings().has("audience")) {
            onStream(claims);
        }

        assertDenies(() -> deliverByPoll(claims, Tokens.sign(claims, "JWT")), token("portal"));
    }

    private void oneLogin() {
        String account = "urn:fdc:gov.uk:2022:" + user.id();
        ObjectNode claims = olderSet(
                CREDENTIAL_CHANGE.uri(),
                json("{'format': 'urn:example:format:account-id', 'uri': '%s'}", account),
                json("{'credential_type': 'password', 'change_type': 'update'}"));
        String set = Tokens.sign(claims, "secevent+jwt");
        String accessToken = Tokens.sign(
                json(
                        "{'iss': '%s', 'aud': 'ssf-hub', 'sub': 'one-login', 'client_id': 'one-login', 'iat': %d,"
                                + " 'exp': %d}",
                        settings().at("/push-oauth/issuer").asText(), now(), now() + 600),
                "at+jwt");

        hub.push(source, set).expect(401);
        assertDenies(
                () -> push(set, Map.of("Content-Type", Hub.SET, "Authorization", "Bearer " + accessToken)),
                token("one-login").put("sub", account));
    }

    private void scim() {
        String type = "urn:ietf:params:scim:event:prov:";
        ObjectNode subject = json("{'format': 'scim', 'uri': '/Users/2b2f880a', 'externalId': '%s'}", user.id());
        ObjectNode patch = json("{'data': {'Operations': [{'op': 'replace', 'path': 'active', 'value': false}]}}");
        ObjectNode newSignIn = token("staff").put("iat", now());

        assertDenies(
                () -> push(set(type + "patch:full", subject, patch).put("iat", now() - 5), "secevent+jwt"),
                token("staff"),
                newSignIn);
        push(set(type + "activate", subject, Json.object()), "secevent+jwt");
        assertAllowed(newSignIn.put("iat", now()));
    }

    private void assertDenies(Runnable event, ObjectNode... tokens) {
        Stream.of(tokens).forEach(this::assertAllowed);

        event.run();

        for (ObjectNode token : tokens) {
            assertThat(hub.forwardAuth("default", Tokens.sign(token, "JWT")).status())
                    .as(token.toString())
                    .isIn(401, 403);
        }
        assertThat(hub.status(source).path("warnings").toString()).doesNotContain("such as event");
    }

    private void assertAllowed(ObjectNode token) {
        hub.forwardAuth("default", Tokens.sign(token, "JWT")).expect(200);
    }

    private ObjectNode token(String tokenIssuer) {
        return addressed(
                json("{'sub': '%s', 'iat': %d, 'exp': %d}", user.id(), user.time(), now() + 600),
                pages.tokenIssuers.path(tokenIssuer));
    }

    private ObjectNode token(String tokenIssuer, ProviderShape provider, String kind) {
        return addressed(provider.claims(kind, user, 0), pages.tokenIssuers.path(tokenIssuer));
    }

    /** Gives the claims the issuer and the first audience of a source or of a token issuer. */
    private static ObjectNode addressed(ObjectNode claims, JsonNode settings) {
        Map.of("iss", "issuer", "aud", "audience")
                .forEach((claim, field) -> Json.texts(settings.path(field)).stream()
                        .limit(1)
                        .forEach(value -> claims.put(claim, value.replaceAll("\\$\\{\\w+}", VARIABLE))));
        return claims;
    }

    private JsonNode settings() {
        return pages.sources.path(source);
    }

    private ObjectNode subject() {
        return InMemoryHub.user(settings().path("issuer").asText(), user.id());
    }

    private ObjectNode olderSubject() {
        return subject().put("subject_type", "iss-sub").without("format");
    }

    private ObjectNode claims() {
        return addressed(json("{'jti': '%s', 'iat': %d}", unique("jti"), now()), settings());
    }

    private ObjectNode set(String type, JsonNode subject, ObjectNode event) {
        return claims().<ObjectNode>set("sub_id", subject)
                .set("events", Json.object().set(type, event));
    }

    /** Returns the claims of a SET in the form before SSF 1.0, with the subject inside the event. */
    private ObjectNode olderSet(String type, JsonNode subject, ObjectNode event) {
        return set(type, subject, event.set("subject", subject)).without("sub_id");
    }

    private ObjectNode onStream(ObjectNode claims) {
        return claims.set("aud", pages.hostOf(settings()).awaitStream().path("aud"));
    }

    private void deliverByPoll(ObjectNode claims, String set) {
        pages.hostOf(settings()).deliverByPoll(claims.path("jti").asText(), set);
    }

    private void push(ObjectNode claims, String typ) {
        Map<String, String> headers = new HashMap<>(Map.of("Content-Type", Hub.SET));
        if (settings().has("auth")) {
            Json.texts(pages.hostOf(settings()).awaitStream().at("/delivery/authorization_header"))
                    .forEach(value -> headers.put("Authorization", value));
        }
        push(Tokens.sign(claims, typ), headers);
    }

    /** Repeats the push while the hub is still setting up the stream, as a transmitter would. */
    private void push(String body, Map<String, String> headers) {
        await().untilAsserted(() -> {
            Hub.Result result = hub.push(source, body, headers);
            assertThat(result.status())
                    .as(() -> result.response().asString() + hub.status(source))
                    .isIn(200, 202);
        });
    }
}
