package io.ssfhub.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.runtime.annotations.QuarkusMain;
import io.ssfhub.config.ConfigFile;
import io.ssfhub.event.Json;
import io.ssfhub.source.Sources;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** The command line. It is read before Quarkus starts, because it decides which services the application gets. */
@QuarkusMain
@Command(
        name = "ssf-hub",
        description = "Receives Shared Signals, publishes them to Kafka, and acts on them.",
        synopsisSubcommandLabel = "COMMAND")
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    public static void main(String... arguments) {
        CommandLine commands = new CommandLine(new Main())
                .setExecutionExceptionHandler((failure, command, parsed) -> Failures.report(failure));
        int status = commands.execute(arguments);
        // Under quarkus:dev this runs again at each reload, in a JVM that must go on.
        if (!List.of(arguments).contains("dev")) {
            System.exit(status);
        }
    }

    @Command(name = "serve", description = "Run the hub.")
    int serve(@Mixin HubOptions options) {
        return Launcher.run(options, true, RunningHub.SERVE);
    }

    @Command(name = "demo", description = "Run the hub with a demo transmitter, and show what it does.")
    int demo(
            @Mixin HubOptions options,
            @Option(names = "--once", description = "Exit after the story, with 0 if all of it held.") boolean once) {
        return Launcher.run(options, false, once ? RunningHub.DEMO_ONCE : RunningHub.DEMO);
    }

    @Command(
            name = "check-config",
            description = "Read a YAML file as serve would, and print its sources without their secrets.")
    int checkConfig(
            @Parameters(paramLabel = "FILE", defaultValue = "ssf-hub.yaml", description = "Default: ${DEFAULT-VALUE}.")
                    Path path) {
        ConfigFile file = ConfigFile.read(path, System.getenv());
        new Settings(System.getenv(), file).checkAsGiven();
        ObjectNode sources = Json.object();
        Sources.declaredIn(file).forEach(source -> sources.set(source.name(), source.shown()));
        // JSON is UTF-8 whatever the locale.
        System.out.writeBytes((sources.toPrettyString() + "\n").getBytes(UTF_8));
        System.out.flush();
        return 0;
    }

    @Command(name = "dev", hidden = true)
    int dev(@Mixin HubOptions options) {
        return Launcher.runInDevMode(options);
    }
}
