package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Table;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code actions} command. {@link DeliveriesCommand} works on single deliveries. */
@Command(
        name = "actions",
        description = "List the actions and their state, or work on one. Exits with 3 if one is failing.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub actions put siem siem.json",
            "  ssf-hub actions test siem",
            "  ssf-hub actions retry siem"
        })
public final class ActionsCommand extends SettingsCommand {
    @Override
    Kind kind() {
        return new Kind(
                "action",
                AdminRoute.LIST_ACTIONS,
                AdminRoute.READ_ACTION,
                AdminRoute.PUT_ACTION,
                AdminRoute.DELETE_ACTION,
                Table.of(
                        Column.of("NAME", "/name"),
                        Column.of("TYPE", "/type"),
                        Column.of("STATE", "/status/state"),
                        Column.of("PENDING", "/status/pending"),
                        Column.of("HELD", "/status/held"),
                        Column.of("FAILED", "/status/failed"),
                        Column.of("DETAIL", "/status/detail")));
    }

    @Override
    int printSaved(JsonNode action) {
        int status = super.printSaved(action);
        printGeneratedSecret(action, "credential", "Give the target this credential.");
        return status;
    }

    @Command(
            name = "test",
            description = "Call the target with a test event. The call is real: a logout action logs the subject out."
                    + " Exits with 3 if it fails.")
    int test(@Parameters(paramLabel = "NAME") String name, @Mixin TestEventOptions event) {
        return printTestResult(hub().request(AdminRoute.TEST_ACTION, name)
                .fields(event.toJson())
                .send());
    }

    @Command(name = "retry", description = "Retry the action's failed and waiting deliveries now.")
    int retry(@Parameters(paramLabel = "NAME") String name) {
        return printCount(
                "retried", hub().request(AdminRoute.RETRY_ACTION, name).send());
    }

    @Command(name = "release", description = "Send the deliveries that the action's rate limit holds.")
    int release(@Parameters(paramLabel = "NAME") String name) {
        return printCount(
                "released", hub().request(AdminRoute.RELEASE_ACTION, name).send());
    }

    @Command(name = "drop", description = "Drop the action's deliveries that are in one state.")
    int drop(
            @Parameters(paramLabel = "NAME") String name,
            @Option(names = "--state", paramLabel = "STATE", description = "held (the default), pending or failed.")
                    @Nullable
                    String state) {
        return printCount(
                "dropped",
                hub().request(AdminRoute.DROP_ACTION, name)
                        .field("state", state)
                        .send());
    }

    private int printCount(String change, JsonNode result) {
        return printDone(
                result,
                "Deliveries " + change + ": " + result.path("deliveries").asLong() + ".");
    }
}
