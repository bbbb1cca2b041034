package io.ssfhub.admin.console;

import static io.ssfhub.support.TestJson.RISK;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.support.Browser;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.MockTarget;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@QuarkusTest
class BrowserTest extends HubTest {
    private static final String MARKUP = "<img src=x onerror=alert(1)>\"'</td><script>alert(2)</script>";

    private static Browser browser;
    private Page page;

    @BeforeEach
    void launchBrowser() {
        PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
        browser = browser == null ? new Browser() : browser;
    }

    @AfterEach
    void closePage() {
        Optional.ofNullable(page).ifPresent(open -> open.context().close());
    }

    @AfterAll
    static void closeBrowser() {
        Optional.ofNullable(browser).ifPresent(Browser::close);
    }

    private void signIn(Hub as, String path) {
        page = browser.open(hub.url() + path);
        // Chromium applies autofocus after the page has loaded, and keys that are typed before then are lost.
        expect("[name=token]").isFocused();
        page.keyboard().type(as.adminToken());
        page.keyboard().press("Enter");
        page.waitForURL(hub.url() + path);
    }

    private void press(String name) {
        page.getByRole(
                        AriaRole.BUTTON,
                        new Page.GetByRoleOptions().setName(name).setExact(true))
                .click();
    }

    private LocatorAssertions expect(String selector) {
        return PlaywrightAssertions.assertThat(page.locator(selector));
    }

    @Test
    void anOperatorAddsASourceSeesAnEventFindsTheSubjectAndRevokes() {
        String address = source + "@example.com";
        signIn(hub, "/console/sources");

        page.getByText("Add a source").click();
        page.getByText("with OAuth").click();
        page.locator("#name").fill(source);
        page.locator("#issuer").fill(idp.issuer());
        page.getByLabel("Client ID").fill(FakeTransmitter.CLIENT);
        page.getByLabel("Client secret").fill("wrong");
        press("Save");
        expect(".steps li:has(.bad)").containsText(Pattern.compile("token.*invalid_client"));

        page.getByText("Edit").click();
        page.getByLabel("Client secret").fill(idp.delegate().oauth().clientSecret());
        press("Save");
        expect(".steps .good").hasCount(5);
        assertThat(page.content()).doesNotContain(idp.delegate().oauth().clientSecret());
        press("Pause");
        expect("h1").containsText("paused");
        press("Resume");

        page.getByText("Its events").click();
        expect("#events").containsText("verification");
        idp.deliver(idp.claims(RISK, email(address), json("{'current_level': 'HIGH'}")));
        page.getByText(address).click();
        expect("#subject > .banner.warn").containsText("Risk is high. Policy strict denies this user.");

        press("Revoke…");
        assertThat(hub.allows(json("{'email': '%s', 'iat': %d}", address, now() - 5)))
                .isTrue();
        page.locator("#revoke").getByLabel("Reason").fill("lost laptop");
        press("Revoke");
        expect("#subject > .banner.warn").containsText("Earlier sign-ins were revoked");
        hub.awaitDenied(json("{'email': '%s', 'iat': %d}", address, now() - 5));

        press("Lift the risk…");
        press("Lift the risk");
        hub.awaitRisk(json("{'email': '%s'}", address), "none");
        page.locator("nav").getByText("Audit").click();
        expect("tr:has-text('" + address + ", reason: lost laptop')").containsText("admin-token");

        page.navigate(hub.url() + "/console/subjects?subject=unknown-" + address);
        expect("#subject > .banner.plain").containsText("Never seen");
        assertThat(browser.errors()).isEmpty();
    }

    @Test
    void htmlFromASenderIsEscapedOnEveryPage() {
        put(idp.manualSource());
        MockTarget target = closeAfterTest(new MockTarget());
        target.answer(request -> new Reply(400, Map.of(), MARKUP));
        hub.api("PUT", "actions/" + source, target.webhook().put("sources", source))
                .expect(201);
        closeAfterTest(() -> hub.api("DELETE", "actions/" + source, null));
        push(idp.claims(
                        RISK,
                        idp.user(MARKUP),
                        json("{'current_level': 'HIGH'}").put("reason_admin", MARKUP + "\u202e")))
                .expect(202);
        push(idp.revocation().put("aud", MARKUP)).expect(400);
        JsonNode delivery = hub.awaitDeliveries("action=" + source, "failed", 1).get(0);
        signIn(hub, "/console");

        for (String path : List.of(
                "",
                "/events?source=" + source,
                "/events/" + delivery.path("event_id").asText(),
                "/rejections?source=" + source,
                "/subjects?prefix=" + URLEncoder.encode(MARKUP, UTF_8),
                "/subjects?subject=" + URLEncoder.encode(MARKUP, UTF_8),
                "/deliveries/" + delivery.path("id").asText())) {
            page.navigate(hub.url() + "/console" + path);
            expect("main").containsText(MARKUP);
            expect("main img, main script").hasCount(0);
            assertThat(page.content()).doesNotContain("\u202e");
            page.setViewportSize(375, 700);
            assertThat((int) page.evaluate("document.documentElement.scrollWidth"))
                    .as(path)
                    .isLessThanOrEqualTo(375);
        }

        target.answer(request -> Reply.empty(204));
        page.navigate(hub.url() + "/console/actions?action=" + source);
        press("Retry");
        expect("#deliveries").containsText("delivered");
        assertThat(browser.errors()).isEmpty();
    }

    @Test
    void viewerSeesNoFormsThatChangeData() {
        activate(idp.managedSource("poll"));
        signIn(hub.as(source, "viewer"), "/console");

        for (String path : List.of(
                "sources",
                "sources/" + source,
                "add-source?preset=okta",
                "subjects?subject=alice",
                "actions",
                "blocked",
                "withdraw",
                "policies/strict",
                "maintenance")) {
            assertThat(page.navigate(hub.url() + "/console/" + path).status()).isEqualTo(200);
            expect("main form[method=post]").hasCount(0);
        }
        press("Sign out");
        expect("h1").hasText("Sign in");
    }

    @Test
    void theApiReferenceListsTheOperations() {
        page = browser.open(hub.url() + "/q/swagger-ui/");

        expect("#operations-check-Explanation_explain").containsText("/api/v1/check/explain");
        expect(".errors-wrapper").hasCount(0);
    }
}
