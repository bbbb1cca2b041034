package io.ssfhub.benchmark;

import static io.ssfhub.support.TestJson.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.cli.demo.DemoServer.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compares the time of {@code bin/ssf-hub sources} with that of {@code java -version}. A mock answers in place of a
 * hub, so nearly all of the time is start-up. It prints its figures and judges none.
 */
class CommandStartBenchmark {
    /** The shell's {@code times} prints the user and system time of its children on its last line. */
    private static final Pattern CPU_TIMES = Pattern.compile("(\\d+)m([\\d.]+)s (\\d+)m([\\d.]+)s\\s*$");

    private static final int RUNS = 5;

    private record Times(double wallMillis, double cpuMillis) {}

    @TempDir
    Path folder;

    @Test
    void clientCommand() throws Exception {
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        Path script = script();
        try (DemoServer hub = new DemoServer(
                null,
                request -> Reply.json(200, json("{'items': [{'name': 'idp', 'status': {'state': 'active'}}]}")))) {
            Rounds.measure(1, figures -> {
                Times baseline = measure(hub, java, "-version");
                Times command = measure(hub, script, "sources");
                figures.add("java -version", "%.0f ms", baseline.wallMillis());
                figures.add("ssf-hub sources", "%.0f ms", command.wallMillis());
                figures.ratio("sources / java -version, elapsed time", command.wallMillis() / baseline.wallMillis());
                figures.ratio("sources / java -version, CPU time", command.cpuMillis() / baseline.cpuMillis());
            });
        }
    }

    /** The benchmark profile builds into a folder of its own, so that build is laid out as a distribution. */
    private Path script() throws IOException {
        String jar = System.getProperty("tested.program");
        if (jar == null) {
            return Path.of("bin/ssf-hub").toAbsolutePath();
        }
        Files.createSymbolicLink(
                Files.createDirectory(folder.resolve("lib")).resolve("app"),
                Path.of(jar).toAbsolutePath().getParent());
        return Files.copy(
                Path.of("bin/ssf-hub"),
                Files.createDirectory(folder.resolve("bin")).resolve("ssf-hub"));
    }

    private Times measure(DemoServer hub, Path program, String argument) throws Exception {
        ProcessBuilder shell = new ProcessBuilder(
                        "sh", "-ec", "\"$0\" \"$1\"; ".repeat(RUNS) + "times", program.toString(), argument)
                .directory(folder.toFile())
                .redirectErrorStream(true);
        shell.environment().keySet().removeAll(List.of("JAVA_OPTS", "JAVA_TOOL_OPTIONS"));
        shell.environment()
                .putAll(Map.of(
                        "JAVA_HOME", System.getProperty("java.home"), "HUB_URL", hub.origin(), "HUB_TOKEN", "any"));
        long start = System.nanoTime();
        Process process = shell.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        double wallMillis = (System.nanoTime() - start) / 1e6;
        Matcher cpu = CPU_TIMES.matcher(output);
        assertThat(cpu.find()).as(output).isTrue();
        double cpuSeconds = 60.0 * (Long.parseLong(cpu.group(1)) + Long.parseLong(cpu.group(3)))
                + Double.parseDouble(cpu.group(2))
                + Double.parseDouble(cpu.group(4));
        return new Times(wallMillis / RUNS, cpuSeconds * 1000 / RUNS);
    }
}
