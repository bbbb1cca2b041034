package io.ssfhub.admin.console;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.quarkus.test.junit.QuarkusTest;
import io.restassured.response.Response;
import io.ssfhub.admin.settings.SettingsCatalog;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.CookieClient;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.MockTarget;
import io.ssfhub.support.TestIssuer;
import io.ssfhub.support.TestReceiver;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The forms and the operations of sources, actions, receivers, token issuers, policies and API tokens. */
@QuarkusTest
class SettingsPagesTest extends HubTest {
    private CookieClient admin;

    @BeforeEach
    void signIn() {
        admin = CookieClient.signedIn(hub);
        Stream.of("actions", "receivers", "policies", "token-issuers")
                .forEach(kind -> closeAfterTest(() -> hub.api("DELETE", kind + "/" + source, null)));
    }

    private static String credentialIn(Response page) {
        assertThat(page.asString()).contains("id=\"credential\"");
        return page.asString().replaceFirst("(?s).*id=\"credential\">([^<]+).*", "$1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            SOURCE   | sources       | {}
            SOURCE   | sources       | {'template': 'clerk'}
            ACTION   | actions       | {}
            RECEIVER | receivers     | {}
            ISSUER   | token-issuers | {}
            POLICY   | policies      | {}
            """)
    void theCatalogHasEveryFieldThatTheApiTakes(SettingsKind kind, String path, String settings) {
        String detail = hub.api("PUT", path + "/" + source, json(settings).put("zzzzzzzzzzzz", "x"))
                .expect(400)
                .text("/detail");

        assertThat(Stream.of(detail.replaceFirst(".*expected one of ", "").split(", "))
                        .filter(name -> !name.equals("token")))
                .hasSizeGreaterThan(5)
                .isSubsetOf(SettingsCatalog.of(kind).fields().stream()
                        .map(field -> field.path().split("\\.")[0])
                        .toList());
    }

    @ParameterizedTest
    @EnumSource
    void everyPresetHasAFormWithItsStepsAndNoSecretInATextField(SettingsKind kind) {
        SettingsCatalog catalog = SettingsCatalog.of(kind);

        assertThat(catalog.presets()).allSatisfy(preset -> {
            String form = admin.get("/console/add-" + Json.label(kind) + "?preset=" + preset.id())
                    .asString();
            String heading = preset.id().equals(Json.label(kind)) ? preset.id() + " </h1>" : preset.title();
            assertThat(form).contains("On the other side", heading).doesNotContain("{hub}", "NOT_FOUND");
            catalog.fields().stream()
                    .filter(field -> field.secret() && preset.offers(field))
                    .forEach(field -> assertThat(form)
                            .containsPattern("id=\"" + field.path() + "\"[^>]*(type=\"password\"|class=\"secret\")"));
        });
    }

    @Test
    void anInvalidFormShowsTheErrorAndKeepsTheInputButNoSecret() {
        Map<String, String> form = Map.of(
                "name",
                source,
                "issuer",
                "idp.example.com",
                "auth.type",
                "client_credentials",
                "auth.client_id",
                "my-client",
                "auth.client_secret",
                "hunter2");

        assertThat(admin.submit("/console/add-source?preset=oauth", form).asString())
                .contains("Issuer: ", "my-client")
                .doesNotContain("hunter2");
        put(idp.managedSource("poll"));
        assertThat(admin.submit("/console/add-source?preset=oauth", form).asString())
                .contains("A source named " + source + " already exists.");
        assertThat(admin.submit("/console/edit-source/" + source, Map.of("do", "json", "json", "{\"isuer\": 1}"))
                        .asString())
                .contains("did you mean issuer", "&quot;isuer&quot;: 1");
        assertThat(admin.submit(
                                "/console/edit-source/" + source,
                                Map.of(
                                        "issuer",
                                        "https://other.test",
                                        "auth.type",
                                        "client_credentials",
                                        "auth.client_id",
                                        "hub"))
                        .asString())
                .contains("Client secret: enter the secret again, because you changed issuer.");
    }

    @Test
    void aSourcesGeneratedCredentialIsShownOnceAndAPayloadIsTried() {
        String credential = credentialIn(admin.submit(
                "/console/add-source?preset=okta-hooks",
                Map.of("name", source, "issuer", "https://example.okta.com", "template", "okta-event-hooks")));

        assertThat(credential).matches("Bearer \\w{64}");
        assertThat(admin.submit(
                                "/console/sources/" + source,
                                Map.of("do", "dry-run", "source", source, "payload", "{\"data\": {\"events\": [{}]}}"))
                        .asString())
                .contains("would make 0 event", "Element 0")
                .doesNotContain(credential);
    }

    @Test
    void aWebhookIsCreatedWithAGeneratedSecretTestedAndDeleted() throws Exception {
        MockTarget target = closeAfterTest(new MockTarget());
        String secret = credentialIn(admin.submit(
                "/console/add-action?preset=webhook",
                Map.of("name", source, "url", target.url() + "/in", "sources", source)));
        String page = "/console/actions/" + source;
        Map<String, String> test = Map.of("do", "test", "type", "session-revoked", "subject", source + "@example.com");

        assertThat(admin.submit(page, test).asString())
                .contains("The test passed", "does not fire for a source that does not exist");
        DemoServer.Request sent = target.requests().get(0);
        assertThat(sent.json().at("/subject/email").asText()).isEqualTo(source + "@example.com");
        assertThat(sent.header("webhook-signature"))
                .isEqualTo(new com.standardwebhooks.Webhook(secret)
                        .sign(
                                sent.header("webhook-id"),
                                Long.parseLong(sent.header("webhook-timestamp")),
                                Json.write(sent.json())));
        assertThat(hub.allows(json("{'email': '%s@example.com', 'iat': %d}", source, now() - 5)))
                .isTrue();

        target.answer(request -> DemoServer.Reply.empty(403));
        assertThat(admin.submit(page, test).asString()).contains("The test failed", "403");
        admin.submit(page, Map.of("do", "delete"));
        hub.get("actions/" + source).expect(404);
    }

    @Test
    void aReceiverIsCreatedAndItsStreamTestedPausedAndDeleted() {
        String token = credentialIn(
                admin.submit("/console/add-receiver", Map.of("name", source, "audience", "https://rx.test")));
        TestReceiver.ReceivedStream stream = closeAfterTest(new TestReceiver(List.of(hub), source, token))
                .pollStream()
                .keepPolling();
        String page = "/console/receivers/" + source;

        admin.submit(
                page,
                Map.of(
                        "do",
                        "test",
                        "stream",
                        stream.id(),
                        "type",
                        "account-disabled",
                        "subject",
                        source + "@example.com"));
        await().until(() -> stream.claims().toString().contains(source + "@example.com"));
        admin.submit(page, Map.of("do", "status", "stream", stream.id(), "status", "paused", "reason", "audit week"));
        assertThat(admin.get(page).asString()).contains("audit week");
        admin.submit(page, Map.of("do", "delete-stream", "stream", stream.id()));

        assertThat(hub.get("receivers/" + source).json().at("/status/streams")).isEmpty();
        assertThat(credentialIn(admin.submit(page, Map.of("do", "token")))).isNotEqualTo(token);
    }

    @Test
    void anIssuerAndAPolicyAreCreatedTestedAndDeleted() {
        TestIssuer issuer = new TestIssuer(source);
        admin.submit(
                "/console/add-issuer?preset=other",
                Map.of("name", source, "issuer", issuer.issuer(), "audience", "api, other"));
        admin.submit(
                "/console/add-policy", Map.of("name", source, "token_issuers", source, "deny_on_caveats", "no_user"));

        hub.forwardAuth(source, issuer.sign(issuer.claims("alice"))).expect(200);
        assertThat(admin.get("/console/issuers/" + source + "?show=test").asString())
                .contains("The test passed");
        assertThat(admin.submit("/console/issuers/" + source, Map.of("do", "delete"))
                        .asString())
                .contains("named by the policy " + source, "Last token");

        admin.submit("/console/policies/" + source, Map.of("do", "delete"));
        admin.submit("/console/issuers/" + source, Map.of("do", "delete"));
        hub.get("token-issuers/" + source).expect(404);
    }

    @Test
    void anApiTokenIsCreatedChangedTestedAndRevoked() {
        String token = credentialIn(admin.submit(
                "/console/tokens", Map.of("do", "create", "name", source, "role", "checker", "issuers", "main")));
        String id = hub.api("POST", "tokens/test", Json.object().put("token", token))
                .expect(200)
                .text("/id");
        hub.as(token).get("sources").expect(403);

        assertThat(admin.submit(
                                "/console/tokens",
                                Map.of("do", "create", "dialog", "create", "name", "not a name", "role", "admin"))
                        .asString())
                .as("the input of one dialog must not reach another")
                .containsPattern("(?s)id=\"change-" + id + "((?!</select>).)*<option selected>checker");
        admin.submit("/console/tokens", Map.of("do", "change", "id", id, "role", "viewer", "expires_in", "1d"));
        assertThat(hub.as(token).get("whoami").json()).isEqualTo(json("{'name': '%s', 'roles': ['viewer']}", source));
        assertThat(admin.submit("/console/tokens", Map.of("do", "test", "token", token))
                        .asString())
                .contains("with the role viewer")
                .doesNotContain(token);
        assertThat(hub.api("PATCH", "tokens/" + id, json("{'issuers': 'main'}"))
                        .expect(400)
                        .text("/field"))
                .isEqualTo("issuers");

        admin.submit("/console/tokens", Map.of("do", "revoke", "id", id));
        hub.as(token).get("whoami").expect(401);
        assertThat(dumpTable("audit")).doesNotContain(token);
    }
}
