package io.ssfhub.action;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.action.rule.Action;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.cli.demo.DemoServer.Request;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.keys.WebhookKey;
import io.ssfhub.support.MockTarget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

@QuarkusTest
class WebhookTemplateTest extends ActionTest {
    private static final String PATH = "/services/T0/B0/path-secret";
    private static final String KEY = "key-secret";
    private static final String REASON = "\"}, <!channel> <https://example.com|sign in>\r\nX-Admin: 1";

    @Test
    void theManualsSlackExampleSendsASendersMarkupAsText() throws IOException {
        act(fromManual("slack"));

        awaitDelivery(sendWithReason(REVOKED), "delivered");

        assertThat(target.calls()).containsExactly("POST " + PATH);
        assertThat(target.requests().get(0).json())
                .isEqualTo(json("{'mrkdwn': false, 'unfurl_links': false}")
                        .put(
                                "text",
                                "session-revoked for email:%s@example.com from %1$s. ".formatted(source)
                                        + "\"}, &lt;!channel&gt; &lt;https://example.com|sign in&gt;"
                                        + "\\u000d\\u000aX-Admin: 1"));
    }

    @Test
    void theManualsPagerDutyExampleTriggersAnAlert() throws IOException {
        act(fromManual("pagerduty"));

        String event = sendWithReason(EventType.ACCOUNT_DISABLED.uri());
        awaitDelivery(event, "delivered");

        assertThat(target.calls()).containsExactly("POST /v2/enqueue");
        assertThat(target.requests().get(0).header("Content-Type")).isEqualTo("application/json");
        JsonNode stored = hub.get("events/" + event).json();
        ObjectNode expected = json(
                "{'routing_key': '%s', 'event_action': 'trigger', 'dedup_key': '%s', 'payload': {'summary':"
                        + " 'account-disabled for email:%s@example.com', 'source': '%3$s', 'severity': 'critical',"
                        + " 'timestamp': %s}}",
                KEY, event, source, stored.get("occurred_at"));
        expected.withObjectProperty("payload").set("custom_details", stored.get("data"));
        assertThat(target.requests().get(0).json()).isEqualTo(expected);
    }

    @Test
    void sendsItsOwnMethodAndHeadersAndSignsWhatItSends() {
        act(ticket().put("secret", MockTarget.WEBHOOK_SECRET));

        JsonNode delivery = awaitDelivery(sendWithReason(REVOKED), "delivered");

        Request request = target.requests().get(0);
        assertThat(request.method()).isEqualTo("PUT");
        assertThat(request.headers().get("Content-Type")).containsExactly("application/vnd.ticket+json");
        assertThat(request.header("X-Key")).isEqualTo("Token header-secret");
        assertThat(request.header("X-Reason")).endsWith("sign%20in>%0D%0AX-Admin:%201");
        assertThat(request.json()).isEqualTo(json("{'key': '%s', 'id': %s}", KEY, delivery.get("id")));
        assertThat(request.header("webhook-signature"))
                .isEqualTo(WebhookKey.parse(new Secret(MockTarget.WEBHOOK_SECRET))
                        .sign(
                                request.header("webhook-id"),
                                request.header("webhook-timestamp"),
                                request.body().getBytes(UTF_8))
                        .value());
    }

    @Test
    void noSecretIsShownInSettingsDryRunsResponsesOrFailures() {
        target.answer(request -> new Reply(
                400,
                Map.of("Content-Type", "text/plain"),
                "no " + request.path().replace("/", "\\/") + " "
                        + request.header("X-Key").substring(6) + " " + request.body()));
        ObjectNode shown = (ObjectNode) act(ticket().put("dry_run", true));
        JsonNode dryRun = awaitDelivery(sendWithReason(REVOKED), "dry_run");
        act(shown.deepCopy().put("dry_run", false));
        JsonNode rejected = awaitDelivery(sendWithReason(REVOKED), "failed");
        // The mock closes the connection without a response.
        target.answer(request -> {
            request.exchange().close();
            return Reply.empty(204);
        });
        String query = "deliveries?action=" + action + "&event_id=" + sendWithReason(REVOKED);
        String unanswered = await().until(() -> hub.items(query).toString(), text -> text.contains("server is up"));

        String masked = target.url() + "/********";
        assertThat(target.calls().get(0)).isEqualTo("PUT " + PATH);
        assertThat(dryRun.get("detail").asText())
                .startsWith("would send PUT " + masked)
                .contains("delivery_id is");
        assertThat(rejected.get("detail").asText()).startsWith("PUT " + masked + " answered 400 (no ");
        assertThat(unanswered).contains(masked);
        assertThat(List.of(shown, status(), deliveries(), hub.items("audit")) + dumpTable("action"))
                .doesNotContain("path-secret", "header-secret", KEY);
    }

    private ObjectNode ticket() {
        return json(
                "{'type': 'webhook', 'url': '%s', 'method': 'put', 'body': {'key': '%s', 'id': '{{ delivery_id }}'},"
                        + " 'headers': {'X-Key': 'Token header-secret', 'X-Reason': '{{ $.data.reason_admin.en }}',"
                        + " 'content-type': 'application/vnd.ticket+json'}}",
                target.url() + PATH, KEY);
    }

    private String sendWithReason(String type) {
        ObjectNode data = Json.object();
        data.putObject("reason_admin").put("en", REASON);
        return send(type, email(source + "@example.com"), data);
    }

    /** Reads an action of the manual as the configuration file is read. Only its host is changed. */
    private ObjectNode fromManual(String name) throws IOException {
        Matcher block = Pattern.compile("(?s)```yaml\n(hub:\n  actions:\n    " + name + ":.*?)```")
                .matcher(Files.readString(Path.of("docs/guides/webhooks.md")));
        assertThat(block.find()).isTrue();
        Path yaml = Files.writeString(
                Files.createTempFile(Path.of("target"), name, ".yaml"),
                block.group(1).replaceAll("https://[\\w.]+", target.url()));
        ConfigFile file = ConfigFile.read(
                yaml,
                Map.of("SLACK_WEBHOOK_PATH", PATH.substring("/services/".length()), "PAGERDUTY_ROUTING_KEY", KEY));
        Action declared = ActionRegistry.declaredIn(file).get(name);
        // check-config prints these settings.
        assertThat(declared.maskedSettings().toString()).doesNotContain("path-secret", KEY);
        return Json.parseObject(declared.settingsJson().value());
    }
}
