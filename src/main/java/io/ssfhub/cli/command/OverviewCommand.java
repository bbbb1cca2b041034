package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Details;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code overview} command. */
@Command(
        name = "overview",
        description = "Show the hub's health and activity, and what its set-up still lacks.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub overview --span day"})
public final class OverviewCommand extends HubCommand {
    @Option(names = "--span", paramLabel = "SPAN", description = "Count events for the last hour (the default) or day.")
    String span = "hour";

    @Override
    public Integer call() {
        JsonNode overview =
                hub().request(AdminRoute.OVERVIEW).query("span", span).send();
        JsonNode setup = hub().request(AdminRoute.SETUP).send();
        if (json) {
            Output.json(overview.<ObjectNode>deepCopy().set("setup", setup));
            return 0;
        }
        JsonNode lag = overview.path("stale_seconds");
        Details.print(JsonText.object()
                .put("Hub", hub().url().toString())
                .put("Kafka", overview.at("/kafka/available").asBoolean() ? "available" : "unavailable")
                .put("Backlog", overview.path("backlog").asLong())
                .put("Decision lag", lag.isNumber() ? lag.asLong() + " s" : "unknown")
                .put("Accepted, last " + span, total(overview, "accepted"))
                .put("Rejected, last " + span, total(overview, "refused"))
                .set("Still to do", JsonText.array(missingSteps(setup))));
        Table.of(Column.of("KIND", "/kind"), Column.of("NAME", "/name"), Column.of("WARNING", "/text"))
                .printSection("Warnings", setup.path("warnings"));
        Tables.FACTS.printSection("Highest risk levels", overview.path("riskiest"));
        return 0;
    }

    private static long total(JsonNode overview, String field) {
        return overview.path("counts")
                .valueStream()
                .mapToLong(count -> count.path(field).asLong())
                .sum();
    }

    private static List<String> missingSteps(JsonNode setup) {
        List<String> steps = new ArrayList<>();
        if (!setup.path("has_source").asBoolean()) {
            steps.add("Add a source of events: ssf-hub sources put NAME FILE");
        }
        if (!setup.path("has_token_issuer").asBoolean()) {
            steps.add("Add the issuer of your access tokens: ssf-hub issuers put NAME FILE");
        }
        if (!setup.path("has_gateway").asBoolean()) {
            steps.add("Make a gateway or an application ask the hub about each access token.");
        }
        return steps;
    }
}
