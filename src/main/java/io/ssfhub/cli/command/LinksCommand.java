package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Table;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code links} command, for the facts that connect the identifiers of one person. */
@Command(
        name = "links",
        description = "List the links between identifiers and the changes of email address, or delete one.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub links --subject alice@example.com"})
public final class LinksCommand extends HubCommand {
    @Mixin
    ListOptions list;

    @Option(names = "--subject", paramLabel = "VALUE", description = "An email address, or any ID.")
    @Nullable
    String subject;

    @Option(names = "--source", paramLabel = "NAME", description = "Only from this source.")
    @Nullable
    String source;

    @Override
    public Integer call() {
        return printTable(
                Table.of(
                        Column.of("ID", "/id"),
                        Column.of("SIGNAL", "/signal"),
                        Column.time("SINCE", "/at"),
                        Column.of("SOURCE", "/source"),
                        Columns.factSubject()),
                list.readLatestWithNote(hub().request(AdminRoute.LIST_LINKS)
                        .query("subject", subject)
                        .query("source", source)));
    }

    @Command(name = "delete", description = "Delete a link or a change of email address.")
    int delete(@Parameters(paramLabel = "ID") String id) {
        return printDone(hub().request(AdminRoute.DELETE_LINK, id).send(), "Deleted the link.");
    }
}
