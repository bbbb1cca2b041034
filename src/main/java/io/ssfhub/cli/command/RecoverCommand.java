package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.TimeArguments;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code recover} command, which fills the database from Kafka, one page at a time. */
@Command(
        name = "recover",
        description = "Store and apply the events that Kafka has and the database lacks. Their actions fire again.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub recover --since 2d"})
public final class RecoverCommand extends HubCommand {
    @Option(
            names = "--since",
            required = true,
            paramLabel = "TIME",
            description = "A time before the backup began. " + TimeArguments.FORMS)
    String since;

    @Override
    public Integer call() {
        ApiRequest.Pages pages = hub().request(AdminRoute.RECOVER_EVENTS)
                .field("since", TimeArguments.resolve(since))
                .postPages(done -> Output.note(done.sum("events") + " events recovered so far"));
        long events = pages.sum("events");
        long withdrawals = pages.sum("withdrawals");
        List<String> warnings = pages.responses().stream()
                .flatMap(page -> page.path("warnings").valueStream())
                .map(JsonNode::asText)
                .distinct()
                .toList();
        if (json) {
            Output.jsonLine(JsonText.object()
                    .put("events", events)
                    .put("withdrawals", withdrawals)
                    .set("warnings", JsonText.array(warnings)));
        } else {
            Output.line("Events recovered: " + events + ". Withdrawals recovered: " + withdrawals + ".");
            warnings.forEach(Output::line);
        }
        return 0;
    }
}
