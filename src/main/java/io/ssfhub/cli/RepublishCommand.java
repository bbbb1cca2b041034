package io.ssfhub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Json;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The {@code republish} command, which fills the state topics from the database, one page at a time. */
@Command(
        name = "republish",
        description = "Publish all revocations, blocks and risk levels again. Creates the topics that are missing.",
        footer = {Main.EXAMPLES, "  ssf-hub republish"})
final class RepublishCommand implements Callable<Integer> {
    @Mixin
    HubClient hub;

    @Override
    public Integer call() {
        List<JsonNode> pages =
                hub.postPages("state/republish", Json.object(), done -> HubClient.sum(done, "facts") + " facts so far");
        long facts = HubClient.sum(pages, "facts");
        Output.line(hub.json ? Json.write(Json.object().put("facts", facts)) : "Facts published: " + facts + ".");
        return 0;
    }
}
