package io.ssfhub.cli.command;

import io.ssfhub.cli.client.LoginFile;
import io.ssfhub.cli.terminal.Output;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** The {@code logout} command. */
@Command(
        name = "logout",
        description = "Delete the saved login. Its API token stays valid.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub logout"})
public final class LogoutCommand implements Callable<Integer> {
    @Override
    public Integer call() {
        Output.line(
                LoginFile.of(System.getenv()).delete()
                        ? "Logged out. The API token stays valid until it expires or is revoked."
                        : "No login is saved.");
        return 0;
    }
}
