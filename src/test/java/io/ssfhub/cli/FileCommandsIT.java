package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.core.json.Json;
import io.ssfhub.support.HubProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileCommandsIT {
    private static final String TEMPLATE =
            Path.of("src/test/resources/edr-template.yaml").toAbsolutePath().toString();

    @TempDir
    Path folder;

    @Test
    void dryRunPrintsEventsAndExitCodeShowsWhetherAnyWereSkipped() throws IOException {
        Files.writeString(
                folder.resolve("one.json"),
                json("{'kind': 'stolen', 'id': 1, 'user': {'mail': 'a@example.com'}}")
                        .toString());
        Files.writeString(folder.resolve("other.json"), "[{}]");

        HubProcess used = new HubProcess(folder, Map.of(), "dry-run", TEMPLATE, "one.json");

        assertThat(used.awaitExit()).isZero();
        assertThat(Json.parseObject(used.output()).at("/events/0/effect").asText())
                .isEqualTo("revoke");
        assertThat(new HubProcess(folder, Map.of(), "dry-run", "entra-event-grid", "other.json").awaitExit())
                .isEqualTo(3);
        assertThat(new HubProcess(folder, Map.of(), "dry-run", "missing.yaml", "one.json").startupError())
                .contains("missing.yaml: no such file");
        assertThat(folder.resolve("data")).doesNotExist();
    }

    @Test
    void printsVersion() throws IOException {
        HubProcess asked = new HubProcess(folder, Map.of(), "--version");

        assertThat(asked.awaitExit()).isZero();
        assertThat(asked.output()).matches("ssf-hub \\d+\\.\\d+\\.\\d+\\S*\n");
    }

    /** Both load every command, and do so without the hub's libraries. */
    @Test
    void helpAndCompletionKnowEveryCommand() throws IOException {
        HubProcess help = new HubProcess(folder, Map.of(), "--help");
        HubProcess completion = new HubProcess(folder, Map.of(), "completion");

        assertThat(help.awaitExit()).as(help.output()).isZero();
        assertThat(help.output()).contains("serve", "doctor", "revoke");
        assertThat(completion.awaitExit()).as(completion.output()).isZero();
        assertThat(completion.output()).contains("withdraw", "--dry-run", "complete -F");
    }

    @Test
    void checkConfigPrintsTheSourcesAndSettingsWithoutTheirSecrets() throws IOException {
        Files.writeString(
                folder.resolve("ssf-hub.yaml"),
                "hub: {sources: {edr: {template: '${file:" + TEMPLATE + "}', push-authorization: hunter2}}}");

        HubProcess check =
                new HubProcess(folder, Map.of("HUB_ADMIN_TOKEN", "hunter2", "HUB_RETENTION", "48h"), "check-config");

        assertThat(check.awaitExit()).isZero();
        assertThat(Json.parseObject(check.output()).at("/edr/delivery").asText())
                .isEqualTo("custom");
        assertThat(Json.parseObject(check.output())
                        .at("/_settings/hub.retention")
                        .asText())
                .isEqualTo("2d");
        assertThat(check.output()).doesNotContain("hunter2");
    }

    @Test
    void checkConfigRefusesAKafkaSettingThatServeWouldRefuse() throws IOException {
        Files.writeString(folder.resolve("ssf-hub.yaml"), "kafka: {acks: 1}");

        HubProcess check = new HubProcess(folder, Map.of(), "check-config");

        assertThat(check.awaitExit()).isEqualTo(1);
        assertThat(check.output()).contains("kafka.acks", "refused");
    }
}
