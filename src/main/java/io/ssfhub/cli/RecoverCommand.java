package io.ssfhub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code recover} command, which fills the database from Kafka, one page at a time. */
@Command(
        name = "recover",
        description = "Store and apply the events that Kafka has and the database lacks. Their actions fire again.",
        footer = {Main.EXAMPLES, "  ssf-hub recover --since 2d"})
final class RecoverCommand implements Callable<Integer> {
    @Mixin
    HubClient hub;

    @Option(
            names = "--since",
            required = true,
            paramLabel = "TIME",
            description = "A time before the backup began, such as 2d or 2026-01-05T10:00:00Z.")
    String since;

    @Override
    public Integer call() {
        ObjectNode request = Json.object().put("since", Input.resolveTime(since));
        List<JsonNode> pages = hub.postPages(
                "events/recover", request, done -> HubClient.sum(done, "events") + " events recovered so far");
        long events = HubClient.sum(pages, "events");
        long withdrawals = HubClient.sum(pages, "withdrawals");
        List<String> warnings = pages.stream()
                .flatMap(page -> Json.texts(page.path("warnings")).stream())
                .distinct()
                .toList();
        if (hub.json) {
            Output.line(Json.write(Json.object()
                    .put("events", events)
                    .put("withdrawals", withdrawals)
                    .set("warnings", Json.array(warnings))));
        } else {
            Output.line("Events recovered: " + events + ". Withdrawals recovered: " + withdrawals + ".");
            warnings.forEach(Output::line);
        }
        return 0;
    }
}
