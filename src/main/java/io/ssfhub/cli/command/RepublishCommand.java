package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import picocli.CommandLine.Command;

/** The {@code republish} command, which fills the state topics from the database, one page at a time. */
@Command(
        name = "republish",
        description = "Publish all revocations, blocks and risk levels again. Creates the topics that are missing.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub republish"})
public final class RepublishCommand extends HubCommand {
    @Override
    public Integer call() {
        long facts = hub().request(AdminRoute.REPUBLISH_STATE)
                .fields(JsonText.object())
                .postPages(done -> Output.note(done.sum("facts") + " facts so far"))
                .sum("facts");
        if (json) {
            Output.jsonLine(JsonText.object().put("facts", facts));
        } else {
            Output.line("Facts published: " + facts + ".");
        }
        return 0;
    }
}
