package io.ssfhub.action;

import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.cli.demo.DemoServer.Reply;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@QuarkusTest
class GlobalRevocationTest extends ActionTest {
    @ParameterizedTest
    @CsvSource({
        "400, 204, delivered, email iss_sub",
        "404, 204, delivered, email iss_sub",
        "400, 404, skipped,   email iss_sub",
        "404, 400, skipped,   email iss_sub",
        "400, 400, failed,    email iss_sub",
        "404, 422, failed,    email iss_sub",
        "403, 204, failed,    email"
    })
    void triesTheNextNameAfterAnUnsupportedFormatOrAnUnknownUser(int byEmail, int byId, String state, String sent) {
        target.answer(request -> Reply.empty(request.json().get("sub_id").has("email") ? byEmail : byId));
        act(json("{'type': 'global_token_revocation', 'url': '%s/revoke', 'client_id': 'app'}", target.url()));

        awaitDelivery(
                revoke(json(
                        "{'format': 'aliases', 'identifiers': [%s, %s]}",
                        idp.user("alice"), email(source + "@example.com"))),
                state);

        assertThat(target.requests())
                .extracting(request -> request.json().at("/sub_id/format").asText())
                .containsExactly(sent.split(" "));
    }
}
