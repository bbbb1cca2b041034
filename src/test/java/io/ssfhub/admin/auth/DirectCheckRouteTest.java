package io.ssfhub.admin.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import java.io.ByteArrayInputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

@QuarkusTest
class DirectCheckRouteTest extends HubTest {
    private static final String CHECK = "{\"claims\": {\"iss\": \"https://idp.example.com\", \"sub\": \"nobody\"}}";

    /** A chunked request has no {@code Content-Length}, so it goes through JAX-RS. */
    @Test
    void theDirectRouteAndTheResourceGiveTheSameResponses() {
        Hub viewer = hub.as(source, "viewer");

        for (String body : List.of(CHECK, "", "[", "{}", "{\"claim\": {}}", "{\"checks\": [], \"policy\": \"none\"}")) {
            int status = body.equals(CHECK) ? 200 : 400;
            Hub.Result direct = viewer.api("POST", "check", body).expect(status);
            Hub.Result rest = new Hub.Result(hub.anonymous()
                            .header("Authorization", "Bearer " + viewer.adminToken())
                            .contentType("application/json")
                            .body(new ByteArrayInputStream(body.getBytes(UTF_8)))
                            .post("/api/v1/check"))
                    .expect(status);

            assertThat(withoutStaleness(direct)).isEqualTo(withoutStaleness(rest));
            for (String header : List.of("Content-Type", "X-Content-Type-Options")) {
                assertThat(direct.response().headers().getValues(header))
                        .isEqualTo(rest.response().headers().getValues(header));
            }
        }
    }

    @Test
    void aRevokedOrUnknownApiTokenCannotCheck() {
        Hub checker = hub.as(source, "checker");
        checker.api("POST", "check", CHECK).expect(200);
        String id = hub.items("tokens").stream()
                .filter(token -> token.path("name").asText().equals(source))
                .findFirst()
                .orElseThrow()
                .path("id")
                .asText();

        hub.api("DELETE", "tokens/" + id, null).expect(204);

        checker.api("POST", "check", CHECK).expect(401);
        hub.as(ApiTokenStore.PREFIX + "unknown").api("POST", "check", CHECK).expect(401);
    }

    private static ObjectNode withoutStaleness(Hub.Result result) {
        return ((ObjectNode) result.json()).without("stale_seconds");
    }
}
