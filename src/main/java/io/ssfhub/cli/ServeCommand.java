package io.ssfhub.cli;

import io.ssfhub.cli.command.HubCommand;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The {@code serve} command. */
@Command(
        name = "serve",
        description = "Run the hub.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub serve --config hub.yaml --port 8081"})
final class ServeCommand implements Callable<Integer> {
    @Mixin
    HubOptions options;

    @Override
    public Integer call() {
        return Launcher.run(options, RunningHub.SERVE);
    }
}
