package io.ssfhub.admin.console;

import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.response.Response;
import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.CookieClient;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.Tokens;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@QuarkusTest
class ConsoleTest extends HubTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "?span=day",
                "/sources",
                "/add-source",
                "/events",
                "/rejections",
                "/subjects",
                "/actions",
                "/audit",
                "/check",
                "/blocked",
                "/withdraw",
                "/receivers",
                "/issuers",
                "/policies",
                "/tokens",
                "/maintenance",
                "/manual/README.md",
                "/signin"
            })
    void everyPageHasAStrictContentSecurityPolicyAndIsNotCached(String path) {
        Response page = CookieClient.signedIn(hub).get("/console" + path);

        assertThat(page.statusCode()).isEqualTo(200);
        assertThat(page.header("Content-Security-Policy"))
                .contains("default-src 'none'", "frame-ancestors 'none'")
                .doesNotContain("unsafe");
        assertThat(page.header("Cache-Control")).isEqualTo("no-store");
    }

    @Test
    void sessionEndsWhenItsApiTokenIsRevokedOrTheUserSignsOut() {
        JsonNode token = hub.api("POST", "tokens", json("{'name': '%s', 'role': 'viewer'}", source))
                .json();
        CookieClient viewer = CookieClient.signedIn(hub.as(token.path("token").asText()));
        CookieClient admin = CookieClient.signedIn(hub);
        Map<String, String> stolen = Map.copyOf(admin.cookies());
        assertThat(viewer.submit("/console/subjects", Map.of("do", "revoke", "subject", "a@example.com"))
                        .statusCode())
                .isEqualTo(403);
        assertThat(admin.request().get("/api/v1/sources").statusCode()).isEqualTo(401);
        assertThat(dumpTable("console_session"))
                .doesNotContain(hub.adminToken())
                .doesNotContain(stolen.values());

        hub.api("DELETE", "tokens/" + token.path("id").asText(), null).expect(204);
        admin.submit("/console/signout", Map.of());
        admin.cookies().putAll(stolen);

        assertThat(List.of(viewer.isSignedIn(), admin.isSignedIn())).containsOnly(false);
    }

    @Test
    void signInRejectsWrongTokensCheckerTokensAndCrossOriginRequests() {
        CookieClient visitor = new CookieClient(hub);

        assertThat(visitor.post("/console/signin", Map.of("token", "hunter2")).asString())
                .contains("Not signed in")
                .doesNotContain("hunter2");
        assertThat(visitor.post(
                                "/console/signin",
                                Map.of("token", hub.as(source, "checker").adminToken()))
                        .statusCode())
                .isEqualTo(403);
        assertThat(visitor.request()
                        .header("Sec-Fetch-Site", "same-site")
                        .body("token=" + hub.adminToken())
                        .post("/console/signin")
                        .statusCode())
                .isEqualTo(403);
        assertThat(visitor.isSignedIn()).isFalse();
    }

    @Test
    void anErrorIsShownOnThePageWhereItHappened() {
        CookieClient admin = CookieClient.signedIn(hub);
        put(idp.manualSource().put("audience", "other"));
        push(idp.revocation()).expect(400);
        String rejection =
                hub.items("rejections?source=" + source).get(0).get("id").asText();

        assertThat(admin.get("/console/events?since=soon").asString())
                .contains("<h1>Events</h1>", "expected a time such as", "value=\"soon\"");
        assertThat(admin.get("/console/events?since=2h&source=" + source).statusCode())
                .isEqualTo(200);
        assertThat(admin.submit("/console/sources/" + source, Map.of("do", "verify"))
                        .asString())
                .contains("<h1>" + source, "managed at the transmitter");
        assertThat(admin.submit("/console/rejections/" + rejection, Map.of("source", source, "id", rejection))
                        .asString())
                .contains("<h1>Rejection", "1 rejected again");
    }

    @Test
    void theHubsUrlLeadsToTheConsoleAndAnUnknownPageIsAPage() {
        CookieClient admin = CookieClient.signedIn(hub);

        assertThat(admin.get("/").header("Location")).isEqualTo("/console");
        assertThat(Stream.of("/console/no/such/page", "/console/manual/none.md"))
                .allSatisfy(path -> {
                    assertThat(admin.get(path).statusCode()).isEqualTo(404);
                    assertThat(admin.get(path).asString()).contains("This page does not exist");
                });
    }

    @Test
    void maintenanceOperationsReportTheirResults() {
        CookieClient admin = CookieClient.signedIn(hub);
        put(idp.manualSource());
        push(idp.revocation()).expect(202);

        assertThat(admin.submit("/console/maintenance", Map.of("do", "replay", "since", "1h", "source", source))
                        .asString())
                .contains("Replayed 1 events", "last page");
        assertThat(admin.submit("/console/maintenance", Map.of("do", "recover", "since", "1s"))
                        .asString())
                .contains("Recovered ");
        assertThat(admin.submit("/console/maintenance", Map.of("do", "republish"))
                        .asString())
                .containsPattern("Published \\d+ facts");
        assertThat(admin.submit("/console/maintenance", Map.of("do", "reseal")).asString())
                .contains("0 values were encrypted again");
    }

    @Test
    void streamManagementIsSuspendedAndResumed() {
        activate(idp.managedSource("push"));
        CookieClient admin = CookieClient.signedIn(hub);
        String path = "/console/sources/" + source;

        admin.submit(path, Map.of("do", "suspend"));
        assertThat(admin.get(path).asString()).contains("Stream management is suspended", "Resume management");

        admin.submit(path, Map.of("do", "resume"));
        assertThat(admin.get(path).asString()).contains("Suspend management");
    }

    @Test
    void subjectsAreAddedAndRemovedAndTheSourceDeleted() {
        activate(idp.managedSource("poll"));
        CookieClient admin = CookieClient.signedIn(hub);
        String path = "/console/sources/" + source;

        admin.submit(path, Map.of("do", "add", "subject", "a@example.com"));
        assertThat(idp.stream().subjects()).containsExactly(email("a@example.com"));
        assertThat(admin.get(path + "?show=test").asString()).contains("a@example.com", "as tested just now");
        admin.submit(
                path, Map.of("do", "remove", "subject", email("a@example.com").toString()));
        assertThat(idp.stream().subjects()).isEmpty();
        admin.submit(path, Map.of("do", "delete"));

        hub.get("sources/" + source).expect(404);
        assertThat(hub.items("audit"))
                .filteredOn(entry -> entry.path("target").asText().startsWith(source))
                .extracting(entry -> entry.path("change").asText())
                .containsExactly("delete source", "remove subject", "add subject", "put source");
        assertThat(dumpTable("audit")).doesNotContain(idp.delegate().oauth().clientSecret());
    }

    @Test
    void connectionTestReportsTheCurrentlyFailingStep() {
        activate(idp.managedSource("poll"));
        assertThat(sourceOperation("GET", "test", null).json().findValuesAsText("result"))
                .containsOnly("ok");

        idp.answer("GET /jwks", DemoServer.Reply.empty(500));

        assertThat(sourceOperation("GET", "test", null).json().findValuesAsText("result"))
                .startsWith("ok", "failed");
    }

    @Test
    void overviewCountsAcceptedAndRejectedEvents() {
        put(idp.manualSource());
        long accepted = total("accepted");
        long refused = total("refused");

        push(idp.revocation()).expect(202);
        hub.push(source, "rubbish").expect(400);

        await().until(() -> total("accepted") > accepted && total("refused") > refused);
    }

    private long total(String kind) {
        return hub.get("overview").expect(200).json().get("counts").findValues(kind).stream()
                .mapToLong(JsonNode::asLong)
                .sum();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{}",
                "{'iss': 'x'}",
                "{'aud': 'x'}",
                "{'iat': 9999999999}",
                "{'jti': ''}",
                "{'exp': 1}",
                "{'nbf': 9999999999}",
                "{'sub': 'x'}",
                "{'txn': {}}",
                "{'events': {}}"
            })
    void inspectionValidatesASetLikeAPushAndStoresNothing(String change) {
        put(idp.manualSource());
        String token = Tokens.sign(idp.revocation().setAll(json(change)), "secevent+jwt");

        JsonNode inspection = sourceOperation("POST", "inspect", Json.object().put("token", token))
                .expect(200)
                .json();

        assertThat(events("")).isEmpty();
        assertThat(inspection.get("checks"))
                .filteredOn(check -> !check.path("result").asText().equals("ok"))
                .extracting(check -> check.path("check").asText())
                .containsExactlyElementsOf(
                        json(change).propertyStream().map(Map.Entry::getKey).toList());
        hub.push(source, token).expect(inspection.path("valid").asBoolean() ? 202 : 400);
    }
}
