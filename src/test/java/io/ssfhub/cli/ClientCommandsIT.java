package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.MockTarget;
import io.ssfhub.support.Services;
import io.ssfhub.support.TestReceiver;
import io.ssfhub.support.Tokens;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Runs the client commands, and the example commands that the demo prints, against a running demo. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ClientCommandsIT {
    private Path folder;
    private Services services;
    private HubProcess demo;
    private Hub hub;

    @BeforeAll
    void startDemo(@TempDir Path temporary) throws IOException {
        folder = temporary;
        services = new Services(folder);
        Map<String, String> environment = services.environment(services.databasePort());
        environment.remove("HUB_ADMIN_TOKEN");
        demo = new HubProcess(folder, environment, "demo", "--port", "0");
        hub = demo.awaitReady();
        await().atMost(Duration.ofMinutes(1)).until(() -> demo.output().contains("kcat"));
    }

    @AfterAll
    void stop() {
        demo.close();
        services.close();
    }

    private String run(int status, String... arguments) throws IOException {
        return outputOf(status, start(arguments));
    }

    private HubProcess start(String... arguments) throws IOException {
        return new HubProcess(folder, Map.of("HUB_URL", hub.url()), arguments);
    }

    private static String outputOf(int status, HubProcess command) throws IOException {
        assertThat(command.awaitExit()).as(command.output()).isEqualTo(status);
        return command.output();
    }

    private String put(String command, String name, JsonNode settings) throws IOException {
        return outputOf(0, start(command, "put", name, "-").withInput(settings.toString()));
    }

    private String awaitIdOfFirst(String list) {
        return await().until(() -> hub.items(list), items -> !items.isEmpty())
                .get(0)
                .path("id")
                .asText();
    }

    private static String lastLine(String output) {
        return output.strip().substring(output.strip().lastIndexOf('\n') + 1);
    }

    @Test
    void demoPrintsConsoleUrlAndKeepsSendingEvents() throws IOException {
        assertThat(demo.output()).contains(hub.url() + "/console");
        await().until(() -> hub.items("events").stream()
                        .map(event -> event.path("type"))
                        .distinct()
                        .count()
                > 4);
    }

    @Test
    void testEventAppearsInFollowOutputDeniesUserAndCanBeReplayed() throws IOException {
        assertThat(run(0, "check", "--email", "zoë@example.com")).startsWith("allowed");
        try (HubProcess follow =
                new HubProcess(folder, Map.of("HUB_URL", hub.url()), "events", "--follow", "--source", "test")) {
            await().until(() -> follow.output().contains("RECEIVED"));

            assertThat(run(0, "send", "account-disabled", "zed@example.com")).contains("Accepted");
            assertThat(run(0, "send", "--json")).contains("\"accepted\":true");

            await().until(() -> follow.output().contains("test@example.invalid"));
            assertThat(follow.output())
                    .hasLineCount(3)
                    .containsPattern("account-disabled +block +email:zed@example.com");
        }
        hub.awaitCurrent();
        assertThat(run(3, "check", "--email", "zed@example.com")).contains("denied", "account_blocked");
        assertThat(Json.parseObject(run(0, "events", "--source", "test", "-n", "1", "--json"))
                        .path("type")
                        .asText())
                .isEqualTo(REVOKED);
        assertThat(run(0, "replay", "--since", "1h", "--source", "test")).contains("published: 2.");
    }

    @Test
    @Tag("slow")
    void commandsCreateSendToInspectTestAndDeleteSource() throws IOException {
        try (FakeTransmitter idp = new FakeTransmitter()) {
            Files.writeString(folder.resolve("idp.json"), idp.manualSource().toString());
            Files.writeString(
                    folder.resolve("key.json"), Jwks.write(FakeTransmitter.KEY).value());
            Files.writeString(
                    folder.resolve("keys.json"),
                    json("{'keys': [%s]}", Jwks.publicJwk(FakeTransmitter.OTHER_KEY))
                            .toString());
            String token =
                    idp.sign(idp.revocation().put("aud", "other\u001b[2J").put("exp", 1));

            run(0, "sources", "put", "idp", "idp.json");
            assertThat(run(
                            0,
                            "send",
                            "--source",
                            "idp",
                            "--key",
                            "key.json",
                            "--issuer",
                            idp.issuer(),
                            "--audience",
                            FakeTransmitter.AUDIENCE))
                    .contains("Accepted");
            assertThat(run(
                            3,
                            "send",
                            "--source",
                            "idp",
                            "--key",
                            "key.json",
                            "--issuer",
                            idp.issuer(),
                            "--audience",
                            "x"))
                    .contains("aud: expected");
            assertThat(run(3, "inspect", token, "--source", "idp"))
                    .containsPattern("(?s)signature +ok.*aud +failed.*exp +failed")
                    .doesNotContain("\u001b");
            assertThat(run(3, "inspect", token, "--jwks", "keys.json", "--url", "unused"))
                    .containsPattern("(?s)signature +failed.*aud +skipped");
            assertThat(run(0, "doctor")).containsPattern("(?s)database +ok.*kafka +ok.*source idp +ok");
        }
        assertThat(run(3, "sources", "test", "idp")).contains("failed");
        assertThat(run(3, "doctor", "--json")).contains("\"failed\"");
        run(0, "sources", "delete", "idp");
        assertThat(run(0, "sources")).containsPattern("demo-poll +active").doesNotContain("idp ");
    }

    @Test
    void blockIsListedExplainedAndLifted() throws IOException {
        assertThat(run(0, "block", "yan@example.com", "--reason", "HR ticket 42"))
                .contains("WARNING: ", "never seen");

        assertThat(run(0, "blocks")).containsPattern("yan@example.com .*HR ticket 42");
        assertThat(run(3, "check", "--explain", "--email", "yan@example.com"))
                .contains("denied", "account_blocked", "_operator");
        assertThat(run(0, "lift", "yan@example.com")).contains("Lifted the block");
        hub.awaitAllowed(json("{'email': 'yan@example.com', 'iat': %d}", now() + 5));
        run(0, "revoke", "yan@example.com");
        assertThat(run(0, "audit")).contains("block", "lift", "revoke");
    }

    @Test
    void savedLoginWorksInAnotherFolderAndOnlyForItsUrl() throws IOException {
        Path elsewhere = Files.createDirectory(folder.resolve("elsewhere"));
        Path saved = elsewhere.resolve("config/ssf-hub/login.json");
        String[] login = {"login", "--url", hub.url()};

        outputOf(1, new HubProcess(elsewhere, Map.of(), login).withInput("wrong"));
        assertThat(saved).doesNotExist();
        assertThat(outputOf(0, new HubProcess(elsewhere, Map.of(), login).withInput(hub.adminToken() + "\n")))
                .doesNotContain(hub.adminToken());

        assertThat(outputOf(0, new HubProcess(elsewhere, Map.of(), "whoami"))).contains("admin", hub.url());
        assertThat(outputOf(1, new HubProcess(elsewhere, Map.of(), "sources", "--url", hub.url() + "/other")))
                .contains("the saved login is only for");
        outputOf(0, new HubProcess(elsewhere, Map.of(), "logout"));
        assertThat(saved).doesNotExist();
    }

    @Test
    @Tag("slow")
    void subjectIsFoundReportedAndErased() throws IOException {
        String issuer = "https://people.example.com";
        ObjectNode claims = json(
                "{'iss': '%s', 'sub': 'xia-1', 'sid': 's1', 'email': 'xia@example.com', 'email_verified': true,"
                        + " 'iat': %d}",
                issuer, now() - 60);
        String session = hub.api("POST", "sessions", Json.object().set("claims", claims))
                .expect(201)
                .text("/id");
        await().until(() -> !hub.items("subjects/search?prefix=xia").isEmpty());

        assertThat(run(0, "subjects", "xia")).contains("xia-1", issuer);
        assertThat(run(0, "revoke", "xia-1", "--issuer", issuer)).contains("Revoked");
        run(0, "block", "--device", "laptop-7", "--issuer", issuer);
        assertThat(run(0, "lift", "--device", "laptop-7", "--issuer", issuer)).contains("the device laptop-7");
        assertThat(run(0, "subjects", "show", "xia-1")).contains("Revocations", "Registered sessions", session);
        assertThat(run(0, "sessions", "--subject", "xia-1")).contains(session);
        assertThat(run(0, "sessions", "show", session)).containsPattern("claims.sid +s1");
        run(0, "sessions", "delete", session);
        run(0, "subjects", "recycle", "xia@example.com");
        String link = awaitIdOfFirst("links?subject=xia@example.com");
        assertThat(run(0, "links", "--subject", "xia@example.com")).contains(link);
        run(0, "links", "delete", link);
        assertThat(run(0, "subjects", "erase", "xia-1", "--issuer", issuer, "--dry-run"))
                .contains("Nothing was changed");
        assertThat(hub.items("events?subject=xia-1")).isNotEmpty();
        run(0, "subjects", "erase", "xia-1", "--issuer", issuer);
        assertThat(hub.items("events?subject=xia-1")).isEmpty();
    }

    @Test
    @Tag("slow")
    void riskIsJudgedByAPolicyLiftedAndWithdrawn() throws IOException {
        ObjectNode claims = json("{'email': 'wen@example.com', 'iat': %d}", now());
        String[] highRisk = {
            "send", "risk-level-change", "wen@example.com", "--source", "edr", "--data", "{\"current_level\": \"HIGH\"}"
        };
        assertThat(put("policies", "payments", json("{'max_risk': 'low'}"))).containsPattern("payments +low");
        run(0, highRisk);

        assertThat(run(3, "policies", "test", "payments", claims.toString())).contains("risk_too_high", "edr");
        assertThat(run(0, "subjects", "show", "wen@example.com")).containsPattern("by the policies: .*payments");
        assertThat(run(0, "events", "show", awaitIdOfFirst("events?source=edr")))
                .containsPattern("data.current_level +HIGH");
        run(0, "lift", "wen@example.com", "--risk");
        hub.awaitRisk(claims, "none");
        run(0, "send", "account-disabled", "wen@example.com", "--source", "edr");
        assertThat(run(0, "sources", "withdraw", "edr", "--since", "1h", "--dry-run"))
                .containsPattern("events +2");
        assertThat(hub.allows(claims)).isFalse();
        run(0, "sources", "withdraw", "edr", "--since", "1h");
        hub.awaitAllowed(claims);
        assertThat(run(0, "policies")).contains("payments");
        run(0, "policies", "delete", "payments");
        assertThat(run(0, "overview")).containsPattern("Kafka +available");
    }

    @Test
    @Tag("slow")
    void issuerIsAddedTestedAndDeleted() throws IOException {
        try (DemoServer keys = new DemoServer(
                null, request -> Reply.json(200, json("{'keys': [%s]}", Jwks.publicJwk(FakeTransmitter.KEY))))) {
            put("issuers", "corp", json("{'issuer': '%s', 'audience': 'api', 'jwks_uri': '%1$s/jwks'}", keys.origin()));
            ObjectNode claims = json(
                    "{'iss': '%s', 'aud': 'api', 'sub': 'vic', 'iat': %d, 'exp': %d}",
                    keys.origin(), now(), now() + 600);

            assertThat(run(0, "issuers", "test", "corp")).startsWith("Passed");
            assertThat(run(0, "check", "--explain", Tokens.sign(claims, "at+jwt")))
                    .containsPattern("verified +yes");
            hub.forwardAuth("default", Tokens.sign(claims.put("sid", "s9"), "at+jwt"))
                    .expect(200);
            await().until(() -> !hub.get("subjects?subject=vic")
                    .json()
                    .path("observed_users")
                    .isEmpty());
            assertThat(run(0, "subjects", "show", "vic"))
                    .contains("A new sign-in as vic at " + keys.origin() + ": allowed");
            assertThat(run(0, "issuers")).contains("corp");
            assertThat(Json.parseObject(run(0, "issuers", "show", "corp"))
                            .path("issuer")
                            .asText())
                    .isEqualTo(keys.origin());
            run(0, "issuers", "delete", "corp");
        }
    }

    @Test
    @Tag("slow")
    void actionIsTestedAndItsDeliveriesAreManaged() throws IOException {
        try (MockTarget target = new MockTarget()) {
            put("actions", "siem", target.webhook().put("sources", "alerts").put("events", "session-revoked"));
            assertThat(run(0, "actions", "test", "siem")).startsWith("Passed");
            target.answer(request -> Reply.empty(500));
            run(0, "send", "--source", "alerts");
            String delivery = awaitIdOfFirst("deliveries?action=siem");
            await().until(() -> hub.get("actions/siem").text("/status/state").equals("failing"));

            assertThat(run(3, "actions")).containsPattern("siem +webhook +failing");
            assertThat(run(0, "deliveries", "--action", "siem")).contains(delivery);
            assertThat(run(0, "deliveries", "show", delivery)).containsPattern("history\\[0].status +500");
            run(0, "actions", "retry", "siem");
            run(0, "actions", "release", "siem");
            run(0, "actions", "drop", "siem", "--state", "held");
            run(0, "deliveries", "drop", delivery);
            target.answer(request -> Reply.empty(204));
            run(0, "deliveries", "retry", delivery);
            hub.awaitDeliveries("action=siem", "delivered", 1);
            run(0, "actions", "delete", "siem");
        }
    }

    @Test
    @Tag("slow")
    void receiverAndItsStreamAreManaged() throws IOException {
        String token = lastLine(put("receivers", "app", json("{'audience': 'https://app.example.com'}")));
        try (TestReceiver receiver = new TestReceiver(List.of(hub), "app", token)) {
            String stream = receiver.pollStream().id();

            assertThat(run(0, "receivers")).containsPattern("app +https://app.example.com +1");
            assertThat(run(0, "receivers", "streams", "app")).contains(stream);
            assertThat(run(0, "receivers", "test", "app")).contains("Queued");
            assertThat(run(0, "receivers", "set-status", "app", "paused")).contains("is paused");
            run(0, "receivers", "retry", "app");
            run(0, "receivers", "delete-stream", "app", "--stream", stream);
            assertThat(lastLine(run(0, "receivers", "replace-token", "app")))
                    .hasSameSizeAs(token)
                    .isNotEqualTo(token);
            run(0, "receivers", "delete", "app");
        }
    }

    @Test
    @Tag("slow")
    void streamOfASourceIsManaged() throws IOException {
        try (FakeTransmitter idp = new FakeTransmitter()) {
            hub.putSource("managed", idp.managedSource("poll")).expect(201);
            hub.awaitState("managed", "active");
            String stream = idp.stream().id();

            assertThat(run(0, "streams")).contains(stream);
            assertThat(run(0, "streams", "list", "managed")).contains(stream);
            assertThat(run(0, "streams", "show", "managed")).contains(stream);
            assertThat(run(0, "streams", "update", "managed", "--event", "session-revoked"))
                    .contains(REVOKED);
            run(0, "streams", "replace", "managed");
            run(0, "streams", "add-subject", "managed", "uma@example.com");
            assertThat(run(0, "streams", "subjects", "managed")).contains("uma@example.com");
            run(0, "streams", "remove-subject", "managed", "uma@example.com");
            run(0, "streams", "verify", "managed");
            run(0, "streams", "set-status", "managed", "enabled");
            assertThat(run(0, "streams", "status", "managed")).contains("enabled");
            assertThat(run(1, "sources", "authorize", "managed")).contains("409", "authorization_code");
            run(0, "streams", "delete", "managed");
            hub.api("DELETE", "sources/managed", null).expect(204);
        }
    }

    @Test
    @Tag("slow")
    void rejectedSetIsShownAndValidatedAgain() throws IOException {
        try (FakeTransmitter idp = new FakeTransmitter()) {
            hub.putSource("strict", idp.manualSource().put("audience", "other")).expect(201);
            hub.push("strict", idp.sign(idp.revocation())).expect(400);
            String rejection = awaitIdOfFirst("rejections?source=strict");

            assertThat(run(0, "rejections", "--source", "strict")).contains("invalid_audience");
            assertThat(run(0, "rejections", "show", rejection)).contains(FakeTransmitter.AUDIENCE);
            hub.putSource("strict", idp.manualSource()).expect(200);
            assertThat(run(0, "rejections", "revalidate", "strict")).contains("Accepted: 1.");
            hub.api("DELETE", "sources/strict", null).expect(204);
        }
    }

    @Test
    @Tag("slow")
    void templateOfASourceIsTriedOnAPayload() throws IOException {
        ObjectNode settings = json("{'generate': 'push_authorization'}")
                .put("template", Files.readString(Path.of("src/test/resources/edr-template.yaml")));
        String payload = json("{'kind': 'stolen', 'id': 1, 'user': {'mail': 'a@example.com'}}")
                .toString();

        assertThat(put("sources", "custom", settings)).contains("not shown again", "Bearer ");
        assertThat(outputOf(0, start("sources", "dry-run", "custom", "-").withInput(payload)))
                .contains("\"revoke\"");
        hub.api("DELETE", "sources/custom", null).expect(204);
    }

    @Test
    @Tag("slow")
    void apiTokensAndKeysAreManaged() throws IOException {
        JsonNode created = Json.parseObject(run(0, "tokens", "create", "ci", "--role", "checker", "--json"));
        String id = created.path("id").asText();
        String token = created.path("token").asText();

        assertThat(run(0, "tokens", "update", id, "--role", "viewer")).containsPattern("ci +viewer");
        assertThat(run(0, "tokens")).contains(id).doesNotContain(token);
        assertThat(outputOf(0, start("tokens", "test").withInput(token))).contains(id);
        run(0, "tokens", "delete", id);
        assertThat(outputOf(3, start("tokens", "test").withInput(token))).doesNotContain(token);

        String kid = Json.parseObject(run(0, "keys", "rotate", "--active-in", "1h", "--json"))
                .path("kid")
                .asText();
        assertThat(run(0, "keys")).containsPattern(kid + " +sig +next");
        run(0, "keys", "delete", "--", kid);
        assertThat(run(0, "keys", "reseal")).contains("Unreadable: 0.");
    }

    @Test
    @Tag("slow")
    void doctorChecksTheHubWhenAVariableOfTheFileIsNotSet() throws IOException {
        Files.writeString(folder.resolve("unset.yaml"), "hub: {sources: {a: {issuer: '${ONLY_SET_FOR_SERVE}'}}}");

        assertThat(run(0, "doctor", "--config", "unset.yaml"))
                .containsPattern("(?s)configuration +skipped.*ONLY_SET_FOR_SERVE.*hub +ok.*database +ok");
    }

    @Test
    @Tag("slow")
    void failedCommandsPrintCauseAndUseDistinctExitCodes() throws IOException {
        String nowhere = "127.0.0.1:" + Ports.findFree();
        Files.writeString(folder.resolve("wrong"), "hunter2");

        assertThat(run(1, "sources", "--url", "http://" + nowhere))
                .contains("no hub answers")
                .hasLineCount(1);
        assertThat(run(1, "events", "--token-file", "wrong")).contains("401").doesNotContain("hunter2");
        assertThat(run(2, "sources", "list", "a", "b", "eyJsecret.token")).doesNotContain("secret");
        assertThat(run(0, "replay", "--help")).contains("Examples:");
        HubProcess doctor = new HubProcess(
                folder,
                Map.of(
                        "HUB_URL",
                        "http://" + nowhere,
                        "HUB_DATABASE_URL",
                        "postgresql://me:hunter2@" + nowhere + "/db",
                        "KAFKA_BOOTSTRAP_SERVERS",
                        hub.kafka()),
                "doctor");
        assertThat(doctor.awaitExit()).isEqualTo(3);
        assertThat(doctor.output())
                .hasLineCount(4)
                .containsPattern("(?s)database +failed.*kafka +ok")
                .doesNotContain("hunter2");
    }

    @Test
    void theCommandsThatTheDemoPrintsWork() throws Exception {

        List<String> lines = demo.output()
                .lines()
                .filter(line -> line.matches("  (auth=|bob=|curl ).*"))
                .toList();
        String variables = lines.get(0) + "\n" + lines.get(1) + "\n";

        assertThat(shell(variables + lines.get(2))).contains("\"allow\":true");
        assertThat(shell(variables + lines.get(3))).contains("jti");
        await().until(() -> shell(variables + lines.get(4)).contains("account_blocked"));
        assertThat(shell(variables + lines.get(5))).contains("account-disabled");
        assertThat(shell(variables + lines.get(6))).contains("demo-poll");
    }

    private static String shell(String script) throws IOException {
        ProcessBuilder shell = new ProcessBuilder("sh", "-c", script).redirectErrorStream(true);
        shell.environment().put("no_proxy", "127.0.0.1");
        return new String(shell.start().getInputStream().readAllBytes(), UTF_8);
    }
}
