package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Table;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code audit} command. */
@Command(
        name = "audit",
        description = "List the changes that operators have made.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub audit --since 7d --operator alice"})
public final class AuditCommand extends HubCommand {
    @Mixin
    ListOptions list;

    @Option(names = "--operator", paramLabel = "NAME", description = "Only by this operator or API token.")
    @Nullable
    String operator;

    @Override
    public Integer call() {
        return printTable(
                Table.of(
                        Column.time("TIME", "/at"),
                        Column.of("OPERATOR", "/operator"),
                        Column.of("CHANGE", "/change"),
                        Column.of("TARGET", "/target")),
                list.readLatestWithNote(hub().request(AdminRoute.LIST_AUDIT).query("operator", operator)));
    }
}
