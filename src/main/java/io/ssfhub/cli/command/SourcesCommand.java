package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Details;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import io.ssfhub.cli.terminal.TimeArguments;
import io.ssfhub.core.json.Json;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code sources} command. {@link StreamsCommand} manages a source's stream. */
@Command(
        name = "sources",
        description = "List the sources and their state, or work on one. Exits with 3 if one is failing.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub sources",
            "  ssf-hub sources put idp idp.json",
            "  ssf-hub sources test idp",
            "  ssf-hub sources withdraw edr --since 2h --dry-run"
        })
public final class SourcesCommand extends SettingsCommand {
    @Override
    Kind kind() {
        return new Kind(
                "source",
                AdminRoute.LIST_SOURCES,
                AdminRoute.READ_SOURCE,
                AdminRoute.PUT_SOURCE,
                AdminRoute.DELETE_SOURCE,
                Table.of(
                        Column.of("NAME", "/name"),
                        Column.of("STATE", "/status/state"),
                        Column.time("LAST EVENT", "/status/last_event_at"),
                        Column.of("DETAIL", "/status/detail")));
    }

    /** The JSON output is a list of one source, as it was released. */
    @Override
    int printSaved(JsonNode source) {
        int status = printList(JsonText.array().add(source));
        printGeneratedSecret(source, "credential", "Give the sender this credential.");
        return status;
    }

    @Command(name = "test", description = "Read the source's keys and stream now. Exits with 3 if a step fails.")
    int test(@Parameters(paramLabel = "NAME") String name) {
        JsonNode result = hub().request(AdminRoute.TEST_SOURCE, name).send();
        printTable(
                Table.of(
                        Column.of("STEP", "/step"),
                        Column.of("RESULT", "/result"),
                        Column.of("ANSWER", "/answer"),
                        Column.of("ADVICE", "/advice")),
                json ? result : result.path("steps"));
        return result.path("state").asText().equals("failing") ? EXIT_NEGATIVE : 0;
    }

    @Command(name = "suspend", description = "Suspend stream management. Events are still received.")
    int suspend(@Parameters(paramLabel = "NAME") String name) {
        hub().request(AdminRoute.SUSPEND_SOURCE, name).send();
        return printList(JsonText.array().add(read(name)));
    }

    @Command(name = "resume", description = "Resume stream management.")
    int resume(@Parameters(paramLabel = "NAME") String name) {
        hub().request(AdminRoute.RESUME_SOURCE, name).send();
        return printList(JsonText.array().add(read(name)));
    }

    @Command(name = "authorize", description = "Begin the source's OAuth authorization code grant.")
    int authorize(@Parameters(paramLabel = "NAME") String name) {
        JsonNode result = hub().request(AdminRoute.AUTHORIZE_SOURCE, name).send();
        return printDone(
                result,
                "Open this URL in a browser within ten minutes: "
                        + result.path("authorization_url").asText());
    }

    @Command(name = "withdraw", description = "Undo the effects of the events that a source sent in a time window.")
    int withdraw(
            @Parameters(paramLabel = "NAME", description = "The source. It may have been deleted.") String name,
            @Option(names = "--since", required = true, paramLabel = "TIME", description = TimeArguments.FORMS)
                    String since,
            @Option(names = "--until", paramLabel = "TIME", description = "Default: now.") @Nullable String until,
            @Option(names = "--reason", paramLabel = "TEXT", description = "For the audit trail.") @Nullable
                    String reason,
            @Option(names = "--dry-run", description = "Only count what would be withdrawn.") boolean dryRun) {
        JsonNode result = hub().request(AdminRoute.WITHDRAW_SOURCE, name)
                .field("since", TimeArguments.resolve(since))
                .field("until", TimeArguments.resolve(until))
                .field("reason", reason)
                .field("dry_run", dryRun)
                .send();
        printDone(result, dryRun ? "Nothing was changed. This would be withdrawn:" : "Withdrawn:");
        if (!json) {
            Details.print(result.<ObjectNode>deepCopy().without(List.of("dry_run", "warnings")));
        }
        Output.warnings(result.path("warnings"));
        return 0;
    }

    @Command(
            name = "dry-run",
            description = "Print as JSON what the source's template makes of a payload. Exits with 3 if elements were"
                    + " skipped.")
    int dryRun(
            @Parameters(paramLabel = "NAME") String name,
            @Parameters(paramLabel = "PAYLOAD", description = "A JSON file, or - for standard input.") Path payload) {
        JsonNode result = hub().request(AdminRoute.DRY_RUN_TEMPLATE)
                .field("source", name)
                .field("payload", Input.parseOrFail(payload.toString(), () -> Json.parse(Input.readBytes(payload))))
                .send();
        Output.json(result);
        return result.path("skipped").isEmpty() ? 0 : EXIT_NEGATIVE;
    }
}
