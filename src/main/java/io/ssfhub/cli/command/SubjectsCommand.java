package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Details;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import io.ssfhub.core.json.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code subjects} command, which finds people and reports on one. */
@Command(
        name = "subjects",
        description = "Find people by the beginning of a name, an email address or an ID, or work on one.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub subjects ali",
            "  ssf-hub subjects show alice@example.com",
            "  ssf-hub subjects erase alice@example.com --dry-run"
        })
public final class SubjectsCommand extends HubCommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "PREFIX",
            description = "What to search for. Put -- before a prefix that is also a subcommand.")
    @Nullable
    String prefix;

    @Override
    public Integer call() {
        if (prefix == null) {
            throw usageError("Missing PREFIX, the beginning of a name, an email address or an ID");
        }
        JsonNode people = hub().request(AdminRoute.SEARCH_SUBJECTS)
                .query("prefix", prefix)
                .items();
        if (people.isEmpty() && !json) {
            Output.line("The hub has seen nobody who matches " + Text.quoted(prefix) + ".");
            return 0;
        }
        return printTable(
                Table.of(
                        Column.of("NAMES", "/names"),
                        Column.of("USER IDS", "/user_ids"),
                        Column.of("ISSUER", "/issuer"),
                        Column.time("LAST SEEN", "/last_seen_at")),
                people);
    }

    @Command(name = "show", description = "Show everything that the hub knows about a subject.")
    int show(
            @Parameters(paramLabel = "VALUE", description = "An email address, or any ID.") String value,
            @Option(names = "--issuer", paramLabel = "URL", description = "Only IDs of this issuer.") @Nullable
                    String issuer) {
        JsonNode report = hub().request(AdminRoute.READ_SUBJECT)
                .query("subject", value)
                .query("issuer", issuer)
                .send();
        if (json) {
            Output.json(report);
        } else {
            SubjectReport.print(report);
        }
        return 0;
    }

    @Command(name = "recycle", description = "Record that an email address or a phone number has a new owner.")
    int recycle(
            @Parameters(paramLabel = "ADDRESS", description = "An email address or a phone number.") String address,
            @Option(names = "--reason", paramLabel = "TEXT", description = "Why. It is stored with the event.")
                    @Nullable
                    String reason) {
        JsonNode event = hub().request(AdminRoute.RECYCLE_SUBJECT)
                .field("subject", Input.subject(address))
                .field("reason", reason)
                .send();
        return printDone(event, "Recorded that " + address + " has a new owner.");
    }

    @Command(name = "erase", description = "Erase a person's data permanently, including their blocks.")
    int erase(
            @Parameters(paramLabel = "SUBJECT", description = SubjectOptions.SUBJECT_HELP) String subject,
            @Option(names = "--issuer", paramLabel = "URL", description = SubjectOptions.ISSUER_HELP) @Nullable
                    String issuer,
            @Option(names = "--dry-run", description = "Only count what would be erased.") boolean dryRun) {
        JsonNode result = hub().request(AdminRoute.ERASE_SUBJECT)
                .field("subject", Input.subject(subject))
                .field("issuer", issuer)
                .field("dry_run", dryRun)
                .send();
        printDone(result, dryRun ? "Nothing was changed. This would be erased:" : "Erased:");
        if (!json) {
            Details.print(result.<ObjectNode>deepCopy().without(List.of("dry_run", "warnings")));
        }
        Output.warnings(result.path("warnings"));
        return 0;
    }
}
