package io.ssfhub.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ssfhub.support.HubProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs {@code bin/ssf-hub} in a checkout whose {@code mvnw} and {@code java} are test doubles. */
class StartScriptUnitTest {
    @TempDir
    Path root;

    @BeforeEach
    void createCheckout() throws IOException {
        Files.createDirectories(root.resolve("bin"));
        Files.createDirectories(root.resolve("src/main"));
        Files.createFile(root.resolve("pom.xml"));
        Files.copy(Path.of("bin/ssf-hub"), root.resolve("bin/ssf-hub"), StandardCopyOption.COPY_ATTRIBUTES);
        writeScript("bin/java", "echo \"java $*\"");
    }

    @Test
    void secondProcessWaitsForTheBuildAndDoesNotRepeatIt() throws Exception {
        // The jar appears before the build has finished. The build then waits for a line in the named pipe.
        writeScript("mvnw", """
                mkdir -p target/quarkus-app target/embedded && touch target/quarkus-app/quarkus-run.jar
                mkfifo gate && echo built >>builds && read -r line <gate""");
        HubProcess first = start("sources");
        await().until(() -> Files.exists(root.resolve("builds")));
        HubProcess second = start("sources");
        await().until(() -> !second.output().isEmpty());
        assertThat(second.output()).startsWith("Building");

        Files.writeString(root.resolve("gate"), "\n");

        assertThat(first.awaitExit()).as(first.output()).isZero();
        assertThat(second.awaitExit()).as(second.output()).isZero();
        assertThat(root.resolve("builds")).content().hasLineCount(1);
    }

    @ParameterizedTest
    @CsvSource({
        "serve, true",
        "doctor --json, true",
        "inspect token.jwt, true",
        "send --key=key.pem, true",
        "send, false",
        "inspect token.jwt --source idp, false",
        "sources show serve, false",
        "--help, false"
    })
    void onlyCommandsThatNeedItRunTheWholeApplication(String command, boolean isWhole) throws IOException {
        Files.createDirectories(root.resolve("lib/app"));

        HubProcess process = start(command.split(" "));

        assertThat(process.awaitExit()).isZero();
        assertThat(process.output()).endsWith((isWhole ? "quarkus-run.jar " : "io.ssfhub.cli.Main ") + command + "\n");
    }

    private HubProcess start(String... arguments) throws IOException {
        return new HubProcess(root.resolve("bin/ssf-hub"), root, Map.of("JAVA_HOME", root.toString()), arguments);
    }

    private void writeScript(String name, String lines) throws IOException {
        Files.setPosixFilePermissions(
                Files.writeString(root.resolve(name), "#!/bin/sh\n" + lines + "\n"),
                PosixFilePermissions.fromString("rwx------"));
    }
}
