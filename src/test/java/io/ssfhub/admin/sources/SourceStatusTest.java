package io.ssfhub.admin.sources;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.opaque;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.cli.demo.DemoStream;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.TestJson;
import java.util.List;
import org.junit.jupiter.api.Test;

@QuarkusTest
class SourceStatusTest extends HubTest {
    @Test
    void aVerificationIsNotTheLastEvent() {
        JsonNode status = activate(idp.managedSource("push"));
        assertThat(status.path("last_verified_at").isTextual()).isTrue();
        assertThat(status.path("last_event_at").isNull()).isTrue();

        idp.deliver(idp.revocation());
        JsonNode receivedAt = events("").get(0).get("received_at");
        String olderType = "https://schemas.openid.net/secevent/risc/event-type/verification";
        assertThat(idp.deliver(idp.claims(olderType, opaque(idp.stream().id()), Json.object())))
                .isEqualTo(DemoStream.ACCEPTED);

        assertThat(hub.status(source).get("last_event_at")).isEqualTo(receivedAt);
    }

    @Test
    void warnsOfATransmitterThatIgnoresAcknowledgements() {
        assertThat(activate(idp.managedSource("poll").put("long_poll", false)).path("warnings"))
                .isEmpty();

        idp.answer("POST /poll", Reply.json(200, json("{'sets': {'again': '%s'}}", idp.sign(idp.revocation()))));

        JsonNode status =
                hub.awaitStatus(source, seen -> seen.path("warnings").toString().contains("ignores acknowledgements"));
        assertThat(status.path("warnings").toString()).contains("'again'");
        assertThat(events("&type=session-revoked")).hasSize(1);
    }

    @Test
    void warnsOfAnIssuerThatDiffersOnlyInSpellingUntilItIsAnAlias() {
        put(idp.manualSource());
        push(idp.revocation().put("iss", "https://other.example")).expect(400);
        assertThat(hub.status(source).path("warnings")).isEmpty();

        push(idp.revocation().put("iss", idp.issuer() + "/")).expect(400);
        assertThat(hub.status(source).path("warnings").toString()).contains(idp.issuer() + "/'", "issuer_aliases");

        put(idp.manualSource().put("issuer_aliases", idp.issuer() + "/"));
        assertThat(hub.status(source).path("warnings").toString()).doesNotContain("issuer_aliases");
        assertThat(hub.api("POST", "rejections/revalidate", json("{'source': '%s'}", source))
                        .text("/accepted"))
                .isEqualTo("1");
    }

    @Test
    void eventsUnderEitherSpellingStopAndReleaseTokensUnderEitherSpelling() {
        String alias = idp.issuer().replace("http://", "");
        List<String> spellings = List.of(idp.issuer(), alias);
        put(idp.manualSource().put("issuer_aliases", alias));

        for (String blockedAs : spellings) {
            String user = TestJson.unique("user");
            List<ObjectNode> tokens = spellings.stream()
                    .map(issuer -> json("{'iss': '%s', 'sub': '%s', 'iat': %d}", issuer, user, now()))
                    .toList();
            pushAs(blockedAs, EventType.ACCOUNT_DISABLED, user, now() - 60);
            assertThat(tokens).noneMatch(hub::allows);

            pushAs(blockedAs.equals(alias) ? idp.issuer() : alias, EventType.ACCOUNT_ENABLED, user, now() - 30);
            assertThat(tokens).allMatch(hub::allows);
        }
    }

    private void pushAs(String issuer, EventType type, String user, long time) {
        push(idp.claims(type.uri(), idp.user(user).put("iss", issuer), json("{'event_timestamp': %d}", time))
                        .put("iss", issuer))
                .expect(202);
    }

    @Test
    void anAliasAlsoCountsInMetadataAndStreamButMustBeTheSameIssuer() {
        idp.edit(FakeTransmitter.METADATA, metadata -> metadata.put("issuer", idp.issuer() + "/"));
        idp.edit("(POST|GET) /streams", stream -> stream.put("iss", idp.issuer() + "/"));
        put(idp.managedSource("push"));
        assertThat(hub.awaitFailure(source, "discovery").path("advice").asText())
                .contains("issuer_aliases");

        assertThat(hub.putSource(source, idp.managedSource("push").put("issuer_aliases", idp.issuer() + "2"))
                        .expect(400)
                        .text("/detail"))
                .contains("is another issuer");
        activate(idp.managedSource("push").put("issuer_aliases", idp.issuer() + "/"));
    }
}
