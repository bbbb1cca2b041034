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

/** The {@code rejections} command. */
@Command(
        name = "rejections",
        description = "List the SETs and payloads that the hub rejected, or validate them again.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub rejections --source idp --since 2h",
            "  ssf-hub rejections revalidate idp"
        })
public final class RejectionsCommand extends HubCommand {
    @Mixin
    ListOptions list;

    @Option(names = "--source", paramLabel = "NAME", description = "Only from this source.")
    @Nullable
    String source;

    @Option(names = "--err", paramLabel = "CODE", description = "An error code, such as invalid_audience.")
    @Nullable
    String err;

    @Option(names = "--jti", paramLabel = "ID", description = "The SET's jti.")
    @Nullable
    String jti;

    @Override
    public Integer call() {
        return printTable(
                Table.of(
                        Column.of("ID", "/id"),
                        Column.time("RECEIVED", "/received_at"),
                        Column.of("SOURCE", "/source"),
                        Column.of("ERROR", "/err"),
                        Column.of("DESCRIPTION", "/description")),
                list.readLatestWithNote(hub().request(AdminRoute.LIST_REJECTIONS)
                        .query("source", source)
                        .query("err", err)
                        .query("jti", jti)));
    }

    @Command(name = "show", description = "Show a rejection, with what was expected and what was received.")
    int show(@Parameters(paramLabel = "ID") String id) {
        return printDetails(hub().request(AdminRoute.READ_REJECTION, id).send());
    }

    @Command(
            name = "revalidate",
            description = "Validate a source's rejected SETs with its current settings, and accept those that pass."
                    + " Exits with 3 if any is still rejected.")
    int revalidate(
            @Parameters(paramLabel = "SOURCE") String sourceName,
            @Option(names = "--id", paramLabel = "ID", description = "Only this rejection.") @Nullable String id) {
        JsonNode result = hub().request(AdminRoute.REVALIDATE_REJECTIONS)
                .field("source", sourceName)
                .field("id", id)
                .send();
        long rejected = result.path("refused").asLong();
        printDone(
                result,
                "Accepted: " + result.path("accepted").asLong() + ". Still rejected: " + rejected + "."
                        + (result.hasNonNull("cause")
                                ? " One cause: " + result.get("cause").asText()
                                : ""));
        return rejected == 0 ? 0 : EXIT_NEGATIVE;
    }
}
