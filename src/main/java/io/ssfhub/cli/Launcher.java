package io.ssfhub.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusBindException;
import io.ssfhub.cli.embedded.DataFolder;
import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.StartupException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts the embedded services and then the application, and stops them in reverse order. */
final class Launcher {
    private static final Path DEFAULT_CONFIG_FILE = Path.of("ssf-hub.yaml");
    private static final Path DEFAULT_DATA_FOLDER = Path.of("data");
    private static final String DEV_SERVICES_STARTED_PROPERTY = "ssfhub.dev.services-run";
    private static final int STOP_TIMEOUT_SECONDS = 30;

    private static volatile @Nullable Installation startedInstallation;

    private Launcher() {}

    static int run(HubOptions options, String mode) {
        AtomicReference<CountDownLatch> application = new AtomicReference<>(new CountDownLatch(0));
        prepare(options, !mode.equals(RunningHub.SERVE), () -> requireNonNull(application.get()));
        CountDownLatch stopped = new CountDownLatch(1);
        application.set(stopped);
        AtomicInteger status = new AtomicInteger();
        Quarkus.run(
                RunningHub.class,
                (code, failure) -> {
                    status.set(failure == null ? code : StartupFailures.report(asExpectedIfBind(failure)));
                    stopped.countDown();
                },
                mode);
        return status.get();
    }

    /** {@link StartupFailures} cannot name a Quarkus class, because client commands run without Quarkus. */
    private static Throwable asExpectedIfBind(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof QuarkusBindException) {
                return new StartupException(String.valueOf(cause.getMessage()));
            }
        }
        return failure;
    }

    /**
     * Runs the hub in Quarkus dev mode. The embedded services keep running across live reloads, and stop when the JVM
     * exits.
     */
    static int runInDevMode(HubOptions options) {
        if (!Boolean.getBoolean(DEV_SERVICES_STARTED_PROPERTY)) {
            prepare(options, false, () -> new CountDownLatch(0));
            System.setProperty(DEV_SERVICES_STARTED_PROPERTY, "true");
        }
        Quarkus.run(RunningHub.class, RunningHub.SERVE);
        return 0;
    }

    private static void prepare(HubOptions options, boolean isDemo, Supplier<CountDownLatch> applicationStopped) {
        LaunchSettings settings = settings(options, !isDemo);
        String host = requireNonNullElse(
                options.host, settings.get("quarkus.http.host").orElse("127.0.0.1"));
        int port = port(options, settings);
        settings.set("quarkus.http.host", host);
        settings.set("quarkus.http.port", String.valueOf(port));
        settings.set("ssfhub.launch.local-url", localUrl(host, port));
        settings.set("hub.public-url", settings.get("hub.public-url").orElse(localUrl(host, port)));

        Path folder = requireNonNullElse(options.dataDir, DEFAULT_DATA_FOLDER);
        // The demo's users must not appear in a later 'serve'. The admin token is shared, because commands read it.
        DataFolder data = new DataFolder(isDemo && options.dataDir == null ? folder.resolve("demo") : folder);
        Installation installation = new Installation(settings, data, new DataFolder(folder));
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> stopServicesAfter(applicationStopped.get(), installation), "embedded-stop"));
        Ports.requireFree(host, port, "choose another with --port");
        settings.warnings().forEach(Output::warning);
        if (!installation.embeddedServiceNames().isEmpty()) {
            System.out.println("Starting " + installation.embeddedServiceNames() + " in " + data.path("")
                    + "; the logs are in its folder 'logs'.");
        }
        installation.start().forEach(System::setProperty);
        startedInstallation = installation;
    }

    /**
     * Waits for the embedded Kafka broker. The application starts in parallel with the broker, and calls this method
     * before it first uses Kafka.
     */
    static void awaitKafka() {
        Optional.ofNullable(startedInstallation).ifPresent(Installation::awaitKafka);
    }

    static @Nullable ConfigFile configFile(@Nullable Path explicitPath, boolean useDefault) {
        Path path = explicitPath == null && useDefault && Files.exists(DEFAULT_CONFIG_FILE)
                ? DEFAULT_CONFIG_FILE
                : explicitPath;
        return path == null ? null : ConfigFile.read(path, System.getenv());
    }

    private static LaunchSettings settings(HubOptions options, boolean readDefaultConfig) {
        ConfigFile file = configFile(options.config, readDefaultConfig);
        LaunchSettings settings = new LaunchSettings(System.getenv(), file);
        if (file != null) {
            ConfigSections.check(file);
            settings.set(
                    "ssfhub.launch.config-file", file.path().toAbsolutePath().toString());
        }
        return settings;
    }

    private static int port(HubOptions options, LaunchSettings settings) {
        String port = options.port != null
                ? options.port.toString()
                : settings.get("quarkus.http.port").orElse("8080");
        if (!port.matches("\\d{1,5}") || Integer.parseInt(port) > 65_535) {
            throw new StartupException("--port: expected a number up to 65535, found " + Text.quoted(port));
        }
        return Integer.parseInt(port) == 0 ? Ports.findFree() : Integer.parseInt(port);
    }

    private static String localUrl(String host, int port) {
        String name = host.equals("0.0.0.0") || host.equals("::")
                ? "127.0.0.1"
                : host.matches("[^\\[]*:.*") ? "[" + host + "]" : host;
        return "http://" + name + ":" + port;
    }

    private static void stopServicesAfter(CountDownLatch applicationStopped, Installation installation) {
        try {
            if (!applicationStopped.await(STOP_TIMEOUT_SECONDS, TimeUnit.SECONDS)) {
                System.err.println(
                        "ssf-hub: still stopping after " + STOP_TIMEOUT_SECONDS + " s; its services are stopped now");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        installation.close();
    }
}
