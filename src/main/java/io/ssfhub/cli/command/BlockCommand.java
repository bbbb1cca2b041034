package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import picocli.CommandLine.Command;

/** The {@code block} command. */
@Command(
        name = "block",
        description = "Block a user or a device until the block is lifted.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub block alice@example.com --reason 'HR ticket 42'",
            "  ssf-hub block --device laptop-7 --issuer https://idp.example.com"
        })
public final class BlockCommand extends SubjectChangeCommand {
    @Override
    public Integer call() {
        return printStored(subject.request(hub(), AdminRoute.BLOCK_SUBJECT).send(), "Blocked " + subject.label() + ".");
    }
}
