package io.ssfhub.admin.console;

import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.CookieClient;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.TestIssuer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@QuarkusTest
class SubjectPagesTest extends HubTest {
    private final TestIssuer issuer = new TestIssuer("main");
    private CookieClient admin;
    private String address;

    @BeforeEach
    void signIn() {
        admin = CookieClient.signedIn(hub);
        address = source + "@example.com";
    }

    private String pageOf(String subject) {
        return admin.get("/console/subjects?subject=" + subject).asString();
    }

    /** Submits the first form on the page that lifts something. */
    private void liftOn(String path) {
        String form = admin.get(path)
                .asString()
                .replaceFirst("(?s).*?(<input type=\"hidden\" name=\"what\".*?)</form>.*", "$1");
        Map<String, String> fields = new HashMap<>(Map.of("do", "lift"));
        Pattern.compile("name=\"(what|source|subject|issuer)\" value=\"([^\"]*)")
                .matcher(form)
                .results()
                .forEach(field -> fields.put(field.group(1), field.group(2).replace("&quot;", "\"")));
        assertThat(admin.submit(path, fields).statusCode()).isEqualTo(303);
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void thePageOfEitherIdentifierAgreesWithTheGateway(boolean isVerified, boolean blocksAddress) {
        String id = "id-" + source;
        ObjectNode claims = issuer.claims(id)
                .put("email", address)
                .put("email_verified", isVerified)
                .put("sid", "s-" + source);
        hub.forwardAuth("default", issuer.sign(claims)).expect(200);

        admin.submit(
                "/console/subjects",
                Map.of(
                        "do",
                        "block",
                        "subject",
                        blocksAddress ? address : id,
                        "issuer",
                        issuer.issuer(),
                        "reason",
                        "HR ticket 42"));

        hub.forwardAuth("default", issuer.sign(claims)).expect(403);
        assertThat(List.of(pageOf(id), pageOf(address)))
                .allSatisfy(page -> assertThat(page)
                        .contains("A new sign-in is denied", "Blocked by admin-token: HR ticket 42", "s-" + source));

        liftOn("/console/subjects?subject=" + (blocksAddress ? id : address));

        assertThat(pageOf(id)).contains("Block lifted.", "A new sign-in is allowed");
    }

    @Test
    void aPartOfANameIsNeverSeenAndLeadsToThePerson() {
        put(idp.manualSource());
        pushEvent(EventType.ACCOUNT_DISABLED, email(address), now());

        assertThat(pageOf(source)).contains("Never seen", address).doesNotContain("is allowed</h2>");
        assertThat(admin.get("/console/subjects?prefix=" + source).asString()).contains(address);
        assertThat(admin.submit(
                                "/console/subjects?subject=" + source,
                                Map.of("do", "revoke", "subject", source, "issuer", "https://typo.test"))
                        .asString())
                .contains("Stored. The hub has never seen");
    }

    @Test
    void aFailedDialogStaysOpenWithItsInput() {
        assertThat(admin.submit(
                                "/console/subjects?subject=x",
                                Map.of("do", "revoke", "dialog", "revoke", "subject", "x", "reason", "my reason"))
                        .asString())
                .contains("Issuer: is missing", "data-open", "value=\"my reason\"");
    }

    @Test
    void aBlockedDeviceIsListedAndLiftedThere() {
        put(idp.manualSource());
        pushEvent(
                EventType.DEVICE_COMPLIANCE_CHANGE,
                complex("user", email(address), "device", opaque("d-" + source)),
                now(),
                json("{'previous_status': 'compliant', 'current_status': 'not-compliant'}"));
        String list = "/console/blocked?source=" + source;
        assertThat(admin.get(list).asString()).contains("d-" + source);

        liftOn(list);

        assertThat(admin.get(list).asString()).contains("No block matches");
    }

    @Test
    void aWithdrawalIsPreviewedFirst() {
        put(idp.manualSource());
        pushEvent(EventType.ACCOUNT_DISABLED, email(address), now());
        hub.awaitConsumed();

        assertThat(admin.submit("/console/withdraw", Map.of("source", source, "since", "1h", "dry_run", "true"))
                        .asString())
                .contains("This would be withdrawn", "<dt>Blocks</dt><dd>1</dd>");
        assertThat(hub.allows(json("{'email': '%s'}", address))).isFalse();

        admin.submit("/console/withdraw", Map.of("source", source, "since", "1h"));
        hub.awaitAllowed(json("{'email': '%s'}", address));
    }

    @Test
    void anErasureIsPreviewedFirst() {
        put(idp.manualSource());
        pushEvent(EventType.SESSION_REVOKED, email(address), now());
        String page = "/console/subjects?subject=" + address;

        assertThat(admin.submit(page, Map.of("do", "erase", "subject", address, "dry_run", "true"))
                        .asString())
                .contains("This would be erased", "1 events");
        assertThat(events("&subject=" + address)).hasSize(1);

        assertThat(admin.submit(page, Map.of("do", "erase", "subject", address)).asString())
                .contains("Erased");
        assertThat(events("").toString()).doesNotContain(address);
    }

    @Test
    void theApiShowsAFactAsTheTopicDoes() {
        put(idp.manualSource());
        pushEvent(EventType.ACCOUNT_DISABLED, complex("user", email(address), "tenant", opaque("t")), now());
        hub.awaitConsumed();
        JsonNode shown = hub.items("blocks?source=" + source).get(0);

        assertThat(hub.records("ssf.revocations", shown.get("id").asText(), 1).stream()
                        .map(record -> Json.parseObject(record.value()).<JsonNode>without("received_at")))
                .contains(((ObjectNode) shown).without("received_at"));
    }
}
