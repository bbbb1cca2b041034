package io.ssfhub.cli;

import io.ssfhub.cli.command.HubCommand;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code demo} command. */
@Command(
        name = "demo",
        description = "Run the hub with a demo transmitter, and show what it does.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub demo --once"})
final class DemoCommand implements Callable<Integer> {
    @Mixin
    HubOptions options;

    @Option(names = "--once", description = "Exit after the demo's steps, with 0 if all of them succeeded.")
    boolean once;

    @Override
    public Integer call() {
        return Launcher.run(options, once ? RunningHub.DEMO_ONCE : RunningHub.DEMO);
    }
}
