package io.ssfhub.cli;

import io.ssfhub.cli.command.HubCommand;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The {@code check-config} command. */
@Command(
        name = "check-config",
        description = "Read a YAML file as serve would, and print every setting without its secrets.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub check-config hub.yaml"})
final class CheckConfigCommand implements Callable<Integer> {
    @Parameters(paramLabel = "FILE", defaultValue = "ssf-hub.yaml", description = "Default: ${DEFAULT-VALUE}.")
    Path path;

    @Override
    public Integer call() {
        return FileCommands.checkConfig(path);
    }
}
