package io.ssfhub.cli;

import io.ssfhub.cli.command.HubCommand;
import io.ssfhub.cli.terminal.Output;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The {@code completion} command. */
@Command(
        name = "completion",
        description = "Print a script that completes commands and options in bash and zsh.",
        footer = {HubCommand.EXAMPLES, "  source <(ssf-hub completion)"})
final class CompletionCommand implements Callable<Integer> {
    enum Shell {
        BASH,
        ZSH
    }

    @Parameters(arity = "0..1", paramLabel = "SHELL", description = "bash or zsh. The script is the same for both.")
    @Nullable
    Shell shell;

    @Override
    public Integer call() {
        Output.verbatim(AutoComplete.bash("ssf-hub", Main.commandLine()));
        return 0;
    }
}
