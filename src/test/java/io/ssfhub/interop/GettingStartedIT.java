package io.ssfhub.interop;

import static io.restassured.RestAssured.given;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.Programs;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the numbered steps of docs/getting-started.md in one shell, as they are written, and compares what each prints
 * with the page. The interop profile's Keycloak takes the place of the download.
 */
@Tag("interop")
class GettingStartedIT {
    private static final List<Integer> PORTS = List.of(3000, 3001, 8000, 8080, 8180, 9092);
    private static final Pattern STEP = Pattern.compile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?");
    private static final String UUID = "\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}";
    private static final String TIME = "\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z";

    /** A block of commands, and the output that the page shows for it. */
    private record Step(String commands, String output) {}

    /** After a failure, the folder remains with the servers' logs. */
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final Set<ProcessHandle> started = new HashSet<>();
    private Process shell;

    @BeforeEach
    void startShell() throws IOException {
        Stream.of("curl", "jq", "nginx").forEach(Programs::require);
        // The commands must not reach a server that this test has not started.
        PORTS.forEach(port -> Ports.requireFree("127.0.0.1", port, "the tutorial needs it"));
        Files.createDirectory(folder.resolve("bin"));
        for (String name : List.of("bin/ssf-hub", "target", "examples")) {
            Files.createSymbolicLink(folder.resolve(name), Path.of(name).toAbsolutePath());
        }
        ProcessBuilder builder = new ProcessBuilder(Programs.require("bash"));
        Map<String, String> environment = builder.environment();
        environment.keySet().removeIf(name -> name.matches("(?i)(HUB|KAFKA|QUARKUS|KC)_.*|JAVA_TOOL_OPTIONS|.*_proxy"));
        Stream.of("HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME")
                .forEach(name -> environment.put(name, folder.toString()));
        environment.put("KEYCLOAK", copyKeycloak().toString());
        environment.put("JAVA_OPTS", HubProcess.JAVA_OPTIONS);
        // Keycloak reads JAVA_OPTS too, and needs a larger heap.
        environment.put("JAVA_OPTS_APPEND", "-Xmx768m");
        shell = builder.directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("shell.log").toFile())
                .start();
    }

    @AfterEach
    void stopWhatIsLeft() {
        if (shell != null) {
            shell.descendants().forEach(started::add);
            shell.destroyForcibly();
            started.forEach(ProcessHandle::destroyForcibly);
        }
    }

    @Test
    void everyStepPrintsWhatThePageShows() throws IOException {
        List<Step> steps = steps();
        assertThat(steps).hasSizeGreaterThan(15);

        for (Step step : steps.subList(0, steps.size() - 1)) {
            run(step);
        }
        assertThat(postForgedWebhook()).isEqualTo(401);
        run(steps.get(steps.size() - 1));

        await("the last step stops every server").until(() -> started.stream().noneMatch(ProcessHandle::isAlive));
    }

    private static List<Step> steps() throws IOException {
        String page = Files.readString(Path.of("docs/getting-started.md"));
        return STEP.matcher(page.substring(page.indexOf("\n## 1. ")))
                .results()
                .map(block -> new Step(block.group(1), Objects.toString(block.group(2), "")))
                .toList();
    }

    private void run(Step step) throws IOException {
        Path done = folder.resolve("done");
        Files.deleteIfExists(done);
        Files.writeString(folder.resolve("step.sh"), step.commands());
        Writer input = shell.outputWriter(UTF_8);
        // With set -m, each background job has its own process group, as it has in a terminal.
        input.write("set -m; source ./step.sh </dev/null >step.out 2>&1; : >done\n");
        input.flush();

        await(step.commands() + "in " + folder)
                .atMost(Duration.ofMinutes(6))
                .failFast("the shell ended", () -> !shell.isAlive())
                .until(() -> Files.exists(done));
        shell.descendants().forEach(started::add);

        String output = Files.readString(folder.resolve("step.out"));
        System.out.print(output);
        assertThat(output.strip()).as("%sin %s", step.commands(), folder).matches(patternOf(step.output()));
    }

    /** IDs, times and the width of columns may differ from the page. Three dots stand for any text. */
    private static Pattern patternOf(String shown) {
        String pattern = Stream.of(shown.strip().split("\\s*\\.\\.\\.\\s*", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(".*"));
        for (String variable : List.of(UUID, TIME, "\\s+")) {
            pattern = pattern.replaceAll(variable, ("\\E" + variable + "\\Q").replace("\\", "\\\\"));
        }
        return Pattern.compile(pattern, Pattern.DOTALL);
    }

    private static int postForgedWebhook() {
        return given().baseUri("http://127.0.0.1")
                .port(3001)
                .header("webhook-id", "forged")
                .header("webhook-timestamp", Instant.now().getEpochSecond())
                .header("webhook-signature", "v1," + "A".repeat(43) + "=")
                .body("{}")
                .post("/")
                .statusCode();
    }

    /** Keycloak changes its own folder when it starts, and other tests use the original. */
    private Path copyKeycloak() throws IOException {
        Path original;
        try (Stream<Path> unpacked = Files.list(Path.of("target/keycloak"))) {
            original = unpacked.findFirst().orElseThrow();
        }
        Path copy = folder.resolve("keycloak");
        try (Stream<Path> files = Files.walk(original)) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(original.relativize(file)), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        return copy;
    }
}
