package io.ssfhub.cli;

import io.quarkus.runtime.annotations.QuarkusMain;
import io.ssfhub.cli.command.HubCommand;
import java.util.List;
import java.util.ResourceBundle;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/**
 * The command-line entry point. Arguments are parsed before Quarkus starts, because they decide which services the
 * application uses.
 *
 * <p>For client commands and help, {@code bin/ssf-hub} runs this class with only picocli and Jackson. A command's own
 * class must therefore leave other libraries to a class that it calls.
 */
@QuarkusMain
@Command(
        name = "ssf-hub",
        description = "Receives Shared Signals, publishes them to Kafka, and acts on them.",
        synopsisSubcommandLabel = "COMMAND",
        footer = {
            "%nExit status: 0 done, 1 could not be done, 2 wrong usage, 3 the answer is no.",
            HubCommand.EXAMPLES,
            "  ssf-hub demo",
            "  ssf-hub events --follow",
            "  ssf-hub check --help"
        })
public final class Main {
    /** A constant, so that a native build reads the resource bundle at build time. Only --version loads it. */
    private static final class Version {
        static final String TEXT =
                "ssf-hub " + ResourceBundle.getBundle("ssf-hub-version").getString("version");
    }

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(names = "--version", versionHelp = true, description = "Show the version.")
    boolean version;

    public static void main(String... arguments) {
        // No option has one of these types, and picocli would load them for each subcommand.
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        int status = commandLine(arguments).execute(arguments);
        // Under quarkus:dev, main runs again on every reload, so it must not exit the JVM.
        if (arguments.length == 0 || !arguments[0].equals("dev")) {
            System.exit(status);
        }
    }

    /** Builds the commands that these arguments need. */
    static CommandLine commandLine(String... arguments) {
        CommandLine root = new CommandLine(new Main());
        List<Subcommand> needed = Subcommand.neededFor(arguments);
        for (Subcommand command : needed) {
            // The subcommands of 'sources' were released as case-insensitive words.
            root.addSubcommand(
                    new CommandLine(command.create()).setSubcommandsCaseInsensitive(command == Subcommand.SOURCES));
        }
        if (needed.size() > 1) {
            root.getCommandSpec().version(Version.TEXT);
        }
        return root.setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setUsageHelpWidth(100)
                .setParameterExceptionHandler(StartupFailures::reportUsageError)
                .setExecutionExceptionHandler((failure, command, parsed) -> StartupFailures.report(failure));
    }
}
