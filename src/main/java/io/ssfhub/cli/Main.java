package io.ssfhub.cli;

import io.quarkus.runtime.annotations.QuarkusMain;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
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
        return FileCommands.checkConfig(path);
    }

    @Command(
            name = "dry-run",
            description = "Show what a template makes of a payload. Exits with 3 if elements were skipped.")
    int dryRun(
            @Parameters(paramLabel = "TEMPLATE", description = "A YAML file, or a built-in's name.") String template,
            @Parameters(paramLabel = "PAYLOAD", description = "A JSON file, or - for standard input.") Path payload,
            @Option(names = "--issuer", paramLabel = "URL", description = "The issuer that the source would have.")
                    @Nullable
                    String issuer) {
        return FileCommands.dryRun(template, payload, issuer);
    }

    @Command(name = "dev", hidden = true)
    int dev(@Mixin HubOptions options) {
        return Launcher.runInDevMode(options);
    }
}
