package io.ssfhub.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("embedded")
class DemoIT {
    @TempDir
    Path folder;

    @Test
    void printsDemoScenarioAndExitsWithZero() throws IOException {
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
            assertThat(folder.resolve("my data/secret-key")).exists();
            assertThat(folder.resolve("my data/demo")).doesNotExist();
        }
    }

    @Test
    @Tag("slow")
    void aLaterServeHasTheSameAdminTokenAndNoneOfTheDemosData() throws IOException {
        try (HubProcess demo = new HubProcess(folder, Map.of(), "demo", "--once", "--port", "0")) {
            assertThat(demo.awaitExit()).as(demo.output()).isZero();
        }
        String token = Files.readString(folder.resolve("data/admin-token")).strip();

        try (HubProcess serve = new HubProcess(folder, Map.of(), "serve", "--port", "0")) {
            Hub hub = serve.awaitReady().as(token);

            assertThat(serve.output()).contains("The console is at " + hub.url() + "/console");
            assertThat(hub.items("events")).isEmpty();
            assertThat(hub.get("overview").json().path("riskiest")).isEmpty();
        }
    }
}
