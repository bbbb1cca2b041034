package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.MockHub.Run;
import io.ssfhub.cli.demo.DemoServer.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class CommandOutputUnitTest {
    @TempDir
    Path folder;

    private MockHub hub;

    @BeforeEach
    void start() throws IOException {
        hub = new MockHub(folder);
    }

    @AfterEach
    void stop() {
        hub.close();
    }

    @Test
    void listIsAnAlignedTableWithoutControlCharacters() {
        ObjectNode sources = json("""
                {'items': [
                  {'name': 'idp', 'status': {'state': 'active', 'last_event_at': '2026-01-05T10:00:00.123Z'}},
                  {'name': 'other', 'status': {'state': 'failing', 'detail': 'a\\u001b[2J', 'warnings': ['Look.']}}
                ]}""");
        hub.answer(200, sources);

        assertThat(hub.run("sources")).isEqualTo(new Run(3, """
                NAME   STATE    LAST EVENT            DETAIL
                idp    active   2026-01-05T10:00:00Z
                other  failing                        a\\u001b[2J
                """, "ssf-hub: warning: other: Look.\n"));
        assertThat(hub.run("sources", "--json"))
                .isEqualTo(new Run(3, sources.get("items").toPrettyString() + "\n", ""));
    }

    @Test
    void optionsCountBeforeAndAfterASubcommand() throws IOException {
        String settings = Files.writeString(folder.resolve("a.json"), "{}").toString();
        hub.answer(201, json("{'name': 'a', 'credential': 'generated'}"));

        assertThat(hub.run("sources", "--json", "put", "a", settings).out()).startsWith("[ {");
        assertThat(hub.run("sources", "put", "a", settings, "--json").out()).startsWith("[ {");
        assertThat(hub.run("actions", "put", "a", settings, "--json").out()).startsWith("{");
        assertThat(hub.run("actions", "put", "a", settings).out()).endsWith("not shown again:\ngenerated\n");
    }

    @Test
    void showPrintsOneFieldOnEachLine() {
        hub.answer(200, json("{'id': 1, 'detail': null, 'tags': ['a', 'b'], 'history': [{'answer': 'x\\ny'}]}"));

        assertThat(hub.run("deliveries", "show", "1").out()).isEqualTo("""
                id                 1
                tags               a
                                   b
                history[0].answer  x
                                   y
                """);
    }

    @Test
    void revocationOfSomeoneNeverSeenIsNotReportedAsASuccess() {
        hub.answer(202, json("{'id': 1, 'warnings': ['The hub has never seen bob.']}"));

        Run run = hub.run("revoke", "bob");

        assertThat(run.status()).isZero();
        assertThat(run.out()).contains("may have no effect").doesNotContain("Revoked");
        assertThat(run.err()).isEqualTo("WARNING: The hub has never seen bob.\n");
        assertThat(hub.run("revoke", "bob", "--json").err()).isEqualTo(run.err());
    }

    @Test
    void accessTokenThatFailsVerificationIsNotReportedAsAllowed() {
        hub.answer(200, json("""
                {'decision': {'allow': true, 'risk': 'none'}, 'verification': {'ok': false, 'detail': 'expired'},
                 'identifiers': [{'part': 'user', 'value': 'alice', 'claims': ['sub', 'uid']}]}"""));

        Run run = hub.run("check", "--explain", "eyJ.e30.c");

        assertThat(run.status()).isEqualTo(3);
        assertThat(run.out()).startsWith("rejected: expired").containsPattern("user +alice +sub, uid");
    }

    @Test
    void listReadsPagesUntilItsLimit() {
        hub.answer(
                request -> Reply.json(200, json("{'items': [{'id': %d}], 'next_cursor': 'c'}", hub.requests.size())));

        assertThat(hub.run("events", "-n", "3", "--json").out()).isEqualTo("{\"id\":3}\n{\"id\":2}\n{\"id\":1}\n");
        assertThat(hub.run("events", "-n", "0", "--json").out()).isEmpty();
    }

    @Test
    void followTakesItsPositionFirstSkipsRepeatsAndKeepsItsCursorThroughAnOutage() {
        Queue<Reply> replies = new ArrayDeque<>(List.of(
                Reply.json(200, json("{'items': [], 'next_cursor': 'c1'}")),
                Reply.json(200, json("{'items': [{'id': 'b'}, {'id': 'a'}], 'next_cursor': null}")),
                Reply.json(200, json("{'items': [{'id': 'b'}, {'id': 'c'}], 'next_cursor': 'c2'}")),
                Reply.empty(502),
                Reply.json(200, json("{'items': [{'id': 'c'}, {'id': 'd'}], 'next_cursor': 'c3'}")),
                Reply.json(401, json("{'detail': 'revoked'}"))));
        hub.answer(request -> replies.remove());

        Run run = hub.run("events", "--follow", "--json", "--source", "s");

        assertThat(run.out().replaceAll("\\W|id", "")).isEqualTo("abcd");
        assertThat(run.err()).containsSubsequence("still trying", "401");
        assertThat(run.status()).isEqualTo(1);
        assertThat(hub.requests)
                .extracting(request -> request.exchange().getRequestURI().toString())
                .containsExactly(
                        "/api/v1/events/feed?source=s",
                        "/api/v1/events?source=s&limit=20",
                        "/api/v1/events/feed?source=s&cursor=c1",
                        "/api/v1/events/feed?source=s&cursor=c2",
                        "/api/v1/events/feed?source=s&cursor=c2",
                        "/api/v1/events/feed?source=s&cursor=c3");
    }

    @Test
    void errorIsOneLineAndNamesWhereTheApiTokenCameFrom() {
        hub.answer(request -> Reply.json(401, json("{'detail': 'unknown'}")).with("WWW-Authenticate", "Bearer"));

        Run run = hub.run("block", "a@example.com");

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err())
                .hasLineCount(1)
                .contains("401: unknown", folder.resolve("token").toString())
                .doesNotContain(MockHub.TOKEN);
        assertThat(hub.requests).hasSize(1);
    }

    @Test
    void redirectIsNotFollowed() {
        hub.answer(request -> Reply.empty(302).with("Location", "/elsewhere"));

        assertThat(hub.run("sources").err()).contains("302", "no ssf-hub seems to be at");
        assertThat(hub.requests).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"login hunter2", "login --token=hunter2", "tokens test ssfhub_hunter2"})
    void apiTokenAsAnArgumentIsWrongUsageAndIsNotRepeated(String command) {
        Run run = MockHub.runWithoutHub(command.split(" "));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).doesNotContain("hunter2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"sources show", "sources list a", "sources put a", "sources rename a", "subjects", "revok"})
    void wrongUsageExitsWithTwo(String command) {
        assertThat(hub.run(command.split(" ")).status()).isEqualTo(2);
    }

    @ParameterizedTest
    @EnumSource(value = Subcommand.class, names = "DEV", mode = EnumSource.Mode.EXCLUDE)
    void everyCommandHasExamplesAndIsInTheManual(Subcommand command) throws IOException {
        CommandLine built = Main.commandLine(command.label()).getSubcommands().get(command.label());

        assertThat(built.getUsageMessage()).contains("Examples:");
        assertThat(built.getSubcommands().values()).allSatisfy(CommandLine::getUsageMessage);
        try (Stream<Path> pages = Files.walk(Path.of("docs"))) {
            assertThat(pages.filter(page -> page.endsWith("cli.md")).findFirst().orElseThrow())
                    .content()
                    .contains("ssf-hub " + command.label());
        }
    }
}
