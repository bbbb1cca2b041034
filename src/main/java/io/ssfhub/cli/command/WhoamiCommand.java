package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.HubClient;
import picocli.CommandLine.Command;

/** The {@code whoami} command. */
@Command(
        name = "whoami",
        description = "Show which hub the commands call, and as whom.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub whoami"})
public final class WhoamiCommand extends HubCommand {
    @Override
    public Integer call() {
        return printDetails(callerAt(hub()));
    }

    /** Returns the caller's {@code name} and {@code roles}, and the hub's {@code url}. */
    static ObjectNode callerAt(HubClient hub) {
        return hub.request(AdminRoute.WHOAMI)
                .send()
                .<ObjectNode>deepCopy()
                .put("url", hub.url().toString());
    }
}
