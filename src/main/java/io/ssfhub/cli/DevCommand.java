package io.ssfhub.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The command that {@code quarkus:dev} runs. */
@Command(name = "dev", hidden = true)
final class DevCommand implements Callable<Integer> {
    @Mixin
    HubOptions options;

    @Override
    public Integer call() {
        return Launcher.runInDevMode(options);
    }
}
