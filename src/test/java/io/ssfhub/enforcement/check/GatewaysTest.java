package io.ssfhub.enforcement.check;

import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.unique;
import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.support.Gateway;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.TestIssuer;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Runs real proxies with the configurations from the manual. Only the hosts and ports are changed. */
@QuarkusTest
class GatewaysTest extends HubTest {
    private final TestIssuer issuer = new TestIssuer("main");

    @Test
    void nginx() throws IOException {
        assertWorks(closeAfterTest(Gateway.nginx(hub)));
    }

    @Test
    @Tag("interop")
    void traefik() throws IOException {
        assertWorks(closeAfterTest(Gateway.traefik(hub)));
    }

    @Test
    @Tag("interop")
    void caddy() throws IOException {
        assertWorks(closeAfterTest(Gateway.caddy(hub)));
    }

    private void assertWorks(Gateway gateway) {
        assertAllowsRequestsUntilRevocation(gateway);
        assertTakesWhatBrowsersSend(gateway);
        assertAllowsOnlyRealPreflights(gateway);
    }

    private void assertTakesWhatBrowsersSend(Gateway gateway) {
        String token = issuer.sign(issuer.claims("al"));
        for (String url :
                List.of("/a|b/{c}^/Åsa?fields=a|b&q={a}^&off=50%&x=%zz&name=Åsa", "/?q=" + "x".repeat(60_000))) {
            assertThat(gateway.send("GET " + url, "Authorization: Bearer " + token))
                    .endsWith("\r\nal none ");
        }
        assertThat(gateway.send(
                        "GET /",
                        "Authorization: Bearer " + issuer.sign(ForwardAuthTest.withGroups(issuer.claims("al"), 1000)),
                        "Cookie: a=" + "x".repeat(60_000),
                        "Cookie: b=" + "x".repeat(60_000)))
                .endsWith("\r\nal none ");
        gateway.order(token, "x".repeat(2 << 20)).expect(200);
    }

    private static void assertAllowsOnlyRealPreflights(Gateway gateway) {
        String[] headers = {
            "Origin: https://app.example",
            "Access-Control-Request-Method: PUT",
            "X-Forwarded-Method: OPTIONS",
            "X-Original-Method: OPTIONS",
            "X-SSF-Subject: admin",
            "X-SSF-Risk: none"
        };
        assertThat(gateway.send("OPTIONS /orders", headers)).contains(" 200 OK").endsWith("\r\n\r\n  ");
        assertThat(gateway.send("GET /orders", headers)).contains(" 401 Unauthorized");
        assertThat(gateway.send("OPTIONS /orders")).contains(" 401 Unauthorized");
    }

    private void assertAllowsRequestsUntilRevocation(Gateway gateway) {
        put(idp.manualSource());
        String user = unique("user");
        String token = issuer.sign(issuer.claims(user));

        assertThat(gateway.order(token).expect(200).response().asString()).isEqualTo(user + " none two apples");
        gateway.order("rubbish").expect(401);

        pushEvent(EventType.SESSION_REVOKED, issuer.user(user), now());
        assertThat(gateway.order(token).expect(401).response().header("WWW-Authenticate"))
                .contains("invalid_token", "revoked");

        pushEvent(EventType.ACCOUNT_DISABLED, issuer.user(user), now());
        assertThat(gateway.order(token).expect(403).response().header("X-SSF-Reasons"))
                .contains("account_blocked");
        gateway.order(issuer.sign(issuer.claims(unique("other")))).expect(200);
    }
}
