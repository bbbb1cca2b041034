package io.ssfhub.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs {@code bin/ssf-hub} as a child process, with the given folder as its working directory. */
public final class HubProcess implements AutoCloseable {
    /** The default {@code JAVA_OPTS}, chosen for a fast start. */
    public static final String JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xms128m -Xmx256m";

    /** The {@code tested.program} property selects another build: the benchmark's jar or a native executable. */
    private static final Path TESTED_PROGRAM = Path.of(System.getProperty("tested.program", "bin/ssf-hub"));

    private static final Pattern READY = Pattern.compile("ready at (\\S+), with Kafka at (\\S+)\\.\n");

    private final Path folder;
    private final Map<String, String> environment;
    private final Path output;
    private final Process process;
    private final ProcessCoverage coverage = new ProcessCoverage();

    public HubProcess(Path folder, Map<String, String> environment, String... arguments) throws IOException {
        this(TESTED_PROGRAM, folder, environment, arguments);
    }

    /** Runs another program, such as the jar of an earlier release. Its coverage is not recorded. */
    public HubProcess(Path program, Path folder, Map<String, String> environment, String... arguments)
            throws IOException {
        this.folder = folder;
        this.environment = environment;
        this.output = Files.createTempFile(folder, "output", ".txt");
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(command(program, environment), Stream.of(arguments))
                .toList());
        builder.environment().keySet().removeIf(name -> name.matches("(HUB|KAFKA|QUARKUS)_.*|JAVA_TOOL_OPTIONS"));
        builder.environment().putAll(Map.of("HUB_EMBEDDED_KAFKA_PORT", "0", "JAVA_OPTS", JAVA_OPTIONS));
        // The developer's own saved login must be neither read nor replaced.
        builder.environment()
                .put(
                        "XDG_CONFIG_HOME",
                        folder.resolve("config").toAbsolutePath().toString());
        builder.environment().putAll(environment);
        if (program.equals(TESTED_PROGRAM)) {
            coverage.start(folder)
                    .ifPresent(option -> builder.environment().compute("JAVA_OPTS", (name, old) -> old + " " + option));
        }
        process = builder.directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
    }

    /** JAVA_HOME selects the JDK that runs a jar. The default is the property {@code tested.java.home}. */
    private static Stream<String> command(Path path, Map<String, String> environment) {
        String program = path.toAbsolutePath().toString();
        Stream<String> options =
                Stream.of(environment.getOrDefault("JAVA_OPTS", "").split(" ")).filter(word -> !word.isEmpty());
        if (program.endsWith("-runner")) {
            // A native executable does not read JAVA_OPTS, and takes system properties as arguments.
            return Stream.concat(Stream.of(program), options.filter(word -> word.startsWith("-D")));
        }
        if (!program.endsWith(".jar")) {
            return Stream.of(program);
        }
        String javaHome = environment.getOrDefault(
                "JAVA_HOME", System.getProperty("tested.java.home", System.getProperty("java.home")));
        return Stream.of(Stream.of(Path.of(javaHome, "bin", "java").toString()), options, Stream.of("-jar", program))
                .flatMap(words -> words);
    }

    /** Writes the text to the process's standard input, and closes it. */
    public HubProcess withInput(String text) throws IOException {
        try (OutputStream input = process.getOutputStream()) {
            input.write(text.getBytes(UTF_8));
        }
        return this;
    }

    public Duration cpuTime() {
        return process.info().totalCpuDuration().orElseThrow();
    }

    public String output() throws IOException {
        return Files.readString(output);
    }

    /** On a busy machine, the first TLS handshakes can time out. The hub warns of that, and connects again. */
    public String outputWithoutDatabaseTimeouts() throws IOException {
        return output().replaceAll(".*(no answer in|database was available within) \\d+ s.*", "");
    }

    public Hub awaitReady() throws IOException {
        await().atMost(Duration.ofMinutes(3))
                .until(() -> READY.matcher(output()).find() || !process.isAlive());
        Matcher ready = READY.matcher(output());
        assertThat(ready.find()).as(output()).isTrue();
        coverage.startPolling();
        String token = environment.containsKey("HUB_ADMIN_TOKEN")
                ? environment.get("HUB_ADMIN_TOKEN")
                : Files.readString(folder.resolve("data/admin-token")).strip();
        return new Hub(ready.group(1), token, ready.group(2));
    }

    public int awaitExit() {
        await().atMost(Duration.ofMinutes(3)).until(() -> !process.isAlive());
        coverage.finish();
        return process.exitValue();
    }

    /** Asserts that the hub failed to start and printed a one-line error. Returns that line. */
    public String startupError() throws IOException {
        assertThat(awaitExit()).as(output()).isEqualTo(1);
        assertThat(output()).hasLineCount(1).startsWith("ssf-hub: ");
        return output();
    }

    public long pid() {
        return process.pid();
    }

    public List<ProcessHandle> children() {
        return process.children().toList();
    }

    public void kill() {
        process.destroyForcibly();
        awaitExit();
    }

    @Override
    public void close() {
        coverage.stopPolling();
        process.destroy();
        awaitExit();
    }
}
