package io.ssfhub.validation.template;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.source.settings.SourcePolicy;
import io.ssfhub.support.InMemoryHub;
import io.ssfhub.support.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs System Log records through the template {@code okta-event-hooks} and the decision. */
class OktaHooksUnitTest {
    private static final Template TEMPLATE = TemplateReader.read("okta-event-hooks");
    private static final String ORG = "https://example.okta.com";
    private static final String LOGIN = "alice@example.com";

    private final InMemoryHub hub = new InMemoryHub();

    @Test
    void theTableInTheManualHasEveryTypeWithItsEffect() throws IOException {
        List<String> documented = Files.readAllLines(Path.of("docs/guides/providers/okta.md")).stream()
                .filter(line -> line.startsWith("| `"))
                .flatMap(row -> {
                    String[] cells = row.split("\\|");
                    Effect effect = Effect.valueOf(
                            namesIn(cells[3]).findFirst().orElseThrow().toUpperCase(Locale.ROOT));
                    return namesIn(cells[1]).map(type -> {
                        SecurityEvent event = send(withDetails(record(type, "00u1", 10)));
                        assertThat(event.effect()).as(type).isEqualTo(effect);
                        assertThat(event.type())
                                .endsWith(namesIn(cells[2]).findFirst().orElse(type));
                        assertThat(event.subject().values()).contains("00u1").doesNotContain("00uadmin");
                        return type;
                    });
                })
                .toList();

        assertThat(Pattern.compile("externalId: ([a-z][\\w.]+)")
                        .matcher(Files.readString(Path.of("src/main/resources/custom-templates/okta-event-hooks.yaml")))
                        .results()
                        .map(found -> found.group(1)))
                .containsExactlyInAnyOrderElementsOf(documented);
    }

    @ParameterizedTest
    @CsvSource({"FAILURE,NONE", "DENY,NONE", "SKIPPED,NONE", "SUCCESS,BLOCK", ",BLOCK"})
    void anOperationThatDidNotHappenHasNoEffect(String outcome, Effect expected) {
        ObjectNode record = record("user.lifecycle.suspend", "00u1", 10);
        record.putObject("outcome").put("result", outcome);

        assertThat(send(record).effect()).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'debugContext': {'debugData': {'endedSessionId': 'idx1'}}}                                 | allow
            {'debugContext': {'debugData': {'EndedSessionId': 'idx1'}}}                                 | allow
            {'target': null, 'actor': {'id': '00u1', 'type': 'User'}, \
             'authenticationContext': {'externalSessionId': 'idx1'}}                                    | allow
            {'authenticationContext': {'externalSessionId': 'idxOfTheAdministrator'}}                   | revoked
            """)
    void anEndedSessionEndsOnlyThatOneIfTheRecordNamesIt(String fields, String otherSession) {
        send(record("user.session.end", "00u1", 10).setAll(json(fields)));

        assertThat(hub.answer(token("00u1", 0).put("sid", "idx1"))).isEqualTo("revoked");
        assertThat(hub.answer(token("00u1", 0))).isEqualTo("revoked");
        assertThat(hub.answer(token("00u1", 0).put("sid", "idx2"))).isEqualTo(otherSession);
    }

    @Test
    void aSessionsRiskStaysWithThatSession() {
        send(withDetails(record("user.session.context.change", "00u1", 10)));

        assertThat(hub.decide(token("00u1", 0).put("sid", "idx1")).risk()).hasToString("HIGH");
        assertThat(hub.decide(token("00u1", 0).put("sid", "idx2")).risk()).hasToString("NONE");
    }

    @Test
    void aNewUserWithADeletedUsersLoginIsAllowed() {
        send(record("user.lifecycle.deactivate", "00uold", 10));
        send(record("user.lifecycle.delete.initiated", "00uold", 20));
        send(record("user.lifecycle.activate", "00unew", 30));

        assertThat(hub.consume().answer(token("00unew", 40))).isEqualTo("allow");
        assertThat(hub.answer(token("00unew", 40).put("sub", "00unew").without("uid")))
                .isEqualTo("allow");
        assertThat(hub.answer(token("00uold", 40))).isEqualTo("account_blocked");
    }

    private SecurityEvent send(ObjectNode record) {
        Template.Result result = TEMPLATE.apply(json("{'data': {'events': [%s]}}", record), ORG, hub.clock.instant());
        assertThat(result.skipped()).isEmpty();
        assertThat(result.warnings()).isEmpty();
        assertThat(result.events()).hasSize(1);
        return hub.receive(
                SourcePolicy.DEFAULT.apply("okta", ORG, true, result.events().get(0), hub.clock.instant()));
    }

    private static ObjectNode record(String type, String user, long second) {
        String template = """
                {'uuid': '%s', 'eventType': '%s', 'published': '%s', 'outcome': {'result': 'SUCCESS'},
                 'actor': {'id': '00uadmin', 'type': 'User', 'alternateId': 'admin@example.com'},
                 'target': [{'id': '%s', 'type': 'User', 'alternateId': '%s'}]}""";
        return json(template, UUID.randomUUID(), type, TestClock.START.plusSeconds(second), user, LOGIN);
    }

    private static ObjectNode withDetails(ObjectNode record) {
        record.withArrayProperty("target")
                .add(json("{'id': 'guo1', 'type': 'UDDevice'}"))
                .add(json("{'id': 'idx1', 'type': 'Session'}"));
        return record.set("debugContext", json("{'debugData': {'risk': '{previousLevel=LOW, level=HIGH}'}}"));
    }

    private static ObjectNode token(String user, long signedIn) {
        return InMemoryHub.token(signedIn, "'cid': 'app'")
                .put("iss", ORG + "/oauth2/default")
                .put("sub", LOGIN)
                .put("uid", user);
    }

    private static Stream<String> namesIn(String cell) {
        return Pattern.compile("`([^`]+)`").matcher(cell).results().map(name -> name.group(1));
    }
}
