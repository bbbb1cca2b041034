package io.ssfhub.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ssfhub.support.HubProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
    @TempDir
    Path folder;

    @Test
    void tellsItsStoryAndExitsWithZero() throws IOException {
        try (HubProcess demo =
                new HubProcess(folder, Map.of(), "demo", "--once", "--port", "0", "--data-dir", "my data")) {
            assertThat(demo.awaitExit()).as(demo.output()).isZero();

            assertThat(demo.output())
                    .containsSubsequence(
                            "\"allow\":true",
                            "session-revoked from demo-push",
                            "risk-level-change from demo-poll",
                            "\"allow\":false,\"risk\":\"high\"")
                    .doesNotContain(
                            "WARN",
                            "ERROR",
                            Files.readString(folder.resolve("my data/admin-token"))
                                    .strip());
        }
    }

    @Test
    void theCommandsThatItPrintsWork() throws Exception {
        try (HubProcess demo = new HubProcess(folder, Map.of(), "demo", "--port", "0")) {
            demo.awaitReady();
            await().atMost(Duration.ofMinutes(1)).until(() -> demo.output().contains("kcat"));
            List<String> lines = demo.output()
                    .lines()
                    .filter(line -> line.matches("  (auth=|bob=|curl ).*"))
                    .toList();
            String variables = lines.get(0) + "\n" + lines.get(1) + "\n";

            assertThat(shell(variables + lines.get(2))).contains("\"allow\":true");
            assertThat(shell(variables + lines.get(3))).contains("jti");
            await().until(() -> shell(variables + lines.get(4)).contains("account_blocked"));
            assertThat(shell(variables + lines.get(5))).contains("account-disabled");
            assertThat(shell(variables + lines.get(6))).contains("demo-poll");
        }
    }

    private static String shell(String script) throws IOException {
        ProcessBuilder shell = new ProcessBuilder("sh", "-c", script).redirectErrorStream(true);
        shell.environment().put("no_proxy", "127.0.0.1");
        return new String(shell.start().getInputStream().readAllBytes(), UTF_8);
    }
}
