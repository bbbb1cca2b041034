package io.ssfhub.admin.console;

import static io.ssfhub.support.TestJson.RISK;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.deque.html.axecore.playwright.AxeBuilder;
import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.ColorScheme;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.Browser;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.MockTarget;
import io.ssfhub.support.TestIssuer;
import io.ssfhub.support.TestReceiver;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Runs axe-core on every page of the console, wide and light and then narrow and dark. With {@code
 * -Dscreenshots=FOLDER} it also saves each page in all four combinations.
 */
@QuarkusTest
@Tag("slow")
class AccessibilityTest extends HubTest {
    private static final String SCREENSHOTS = System.getProperty("screenshots");
    private static final int WIDE = 1280;
    private static final int NARROW = 375;

    private final TestIssuer issuer = new TestIssuer("main");
    private final List<String> faults = new ArrayList<>();
    private Page page;

    @Test
    void noPageHasASeriousViolationOrScrollsSideways() {
        String address = source + "@example.com";
        String token = issuer.sign(issuer.claims("id-" + source)
                .put("email", address)
                .put("email_verified", true)
                .put("sid", "laptop"));
        JsonNode delivery = fillTheHub(address, token);
        Map<String, String> pages = new LinkedHashMap<>();
        Stream.of(
                        "events",
                        "rejections",
                        "audit",
                        "blocked",
                        "sources",
                        "issuers",
                        "policies",
                        "actions",
                        "receivers",
                        "tokens",
                        "maintenance",
                        "add-source",
                        "add-action",
                        "add-issuer",
                        "add-policy",
                        "add-receiver")
                .forEach(name -> pages.put(name, "/" + name));
        pages.put("overview", "");
        pages.put("source", "/sources/" + source + "?show=test");
        pages.put("source-form", "/add-source?preset=keycloak");
        pages.put("action", "/actions/" + source);
        pages.put("action-form", "/edit-action/" + source);
        pages.put("delivery", "/deliveries/" + delivery.get("id").asText());
        pages.put("event", "/events/" + delivery.get("event_id").asText());
        pages.put(
                "rejection",
                "/rejections/"
                        + hub.items("rejections?source=" + source)
                                .get(0)
                                .get("id")
                                .asText());
        pages.put(
                "receiver",
                "/receivers/" + hub.items("receivers").get(0).get("name").asText());
        pages.put("issuer", "/issuers/main");
        pages.put("policy", "/policies/payments");
        pages.put("subjects", "/subjects?prefix=source");
        pages.put("subject", "/subjects?subject=" + address);
        pages.put("never-seen", "/subjects?subject=" + source);
        pages.put("manual", "/manual/reference/sources.md");
        pages.put("not-found", "/none");

        try (Browser browser = new Browser()) {
            page = browser.open(hub.url() + "/");
            examine("sign-in");
            page.getByLabel("Token").fill(hub.adminToken());
            page.keyboard().press("Enter");
            page.waitForURL(hub.url() + "/console");
            pages.forEach((name, path) -> {
                assertThat(page.navigate(hub.url() + "/console" + path).status())
                        .as(name)
                        .isEqualTo(name.equals("not-found") ? 404 : 200);
                examine(name);
            });
            submit("/check", Map.of("token", token), "Check");
            examine("check");
            submit("/withdraw", Map.of("source", source, "since", "1h"), "Preview");
            examine("withdraw");
            page.navigate(hub.url() + "/console/tokens");
            page.getByText("Create a token…").click();
            page.locator("#create [name=name]").fill("not a name");
            page.locator("#create .primary").click();
            page.locator("#create .banner").waitFor();
            examine("dialog-with-error");
            page.locator("#create [name=name]").fill(source);
            page.locator("#create .primary").click();
            page.locator("#credential").waitFor();
            examine("credential");
        }

        assertThat(faults).isEmpty();
    }

    /** Gives every page something to show. Returns a failed delivery. */
    private JsonNode fillTheHub(String address, String token) {
        activate(idp.managedSource("push"));
        MockTarget target = closeAfterTest(new MockTarget());
        target.answer(request -> DemoServer.Reply.json(403, json("{'error': 'forbidden'}")));
        hub.api("PUT", "actions/" + source, target.webhook().put("sources", source))
                .expect(201);
        closeAfterTest(() -> hub.api("DELETE", "actions/" + source, null));
        closeAfterTest(TestReceiver.register(List.of(hub), Json.object())).pollStream();
        hub.as(source, "checker");
        hub.forwardAuth("default", token).expect(200);
        idp.deliver(idp.revocation().put("aud", "https://other.example"));
        idp.deliver(idp.claims(RISK, email(address), json("{'current_level': 'HIGH'}")));
        hub.api("POST", "subjects/block", json("{'subject': '%s', 'reason': 'HR ticket 42'}", address))
                .expect(202);
        await().until(() -> !hub.items("rejections?source=" + source).isEmpty());
        return hub.awaitDeliveries("action=" + source, "failed", 1).get(0);
    }

    private void submit(String path, Map<String, String> fields, String button) {
        page.navigate(hub.url() + "/console" + path);
        fields.forEach((name, value) -> page.locator("main [name=" + name + "]").fill(value));
        page.locator("main button:text-is('" + button + "')").click();
        page.locator("#verdict, #result").waitFor();
    }

    private void examine(String name) {
        for (int width : List.of(NARROW, WIDE)) {
            for (ColorScheme scheme : List.of(ColorScheme.DARK, ColorScheme.LIGHT)) {
                boolean isChecked = (width == WIDE) == (scheme == ColorScheme.LIGHT);
                if (!isChecked && SCREENSHOTS == null) {
                    continue;
                }
                page.setViewportSize(width, 800);
                page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(scheme));
                String view = name + "-" + width + "-" + Json.label(scheme);
                if (SCREENSHOTS != null) {
                    page.screenshot(new Page.ScreenshotOptions()
                            .setFullPage(true)
                            .setPath(Path.of(SCREENSHOTS, view + ".png")));
                }
                if (isChecked) {
                    check(view, width);
                }
            }
        }
    }

    private void check(String view, int width) {
        if ((int) page.evaluate("document.documentElement.scrollWidth") > width) {
            faults.add(view + " scrolls sideways");
        }
        var results = new AxeBuilder(page).setLegacyMode(true).analyze();
        assertThat(results.getPasses()).as("axe-core has run on " + view).isNotEmpty();
        results.getViolations().stream()
                .filter(rule -> List.of("serious", "critical").contains(rule.getImpact()))
                .forEach(rule -> faults.add(view + ": " + rule.getId() + " at "
                        + rule.getNodes().get(0).getHtml()));
    }
}
