package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code blocks} command. */
@Command(
        name = "blocks",
        description = "List the users and devices that are blocked, and why.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub blocks", "  ssf-hub blocks --source idp --since 7d"})
public final class BlocksCommand extends HubCommand {
    @Mixin
    ListOptions list;

    @Option(names = "--source", paramLabel = "NAME", description = "Only from this source.")
    @Nullable
    String source;

    @Override
    public Integer call() {
        return printTable(
                Tables.BLOCKS,
                list.readAll(hub().request(AdminRoute.LIST_BLOCKS).query("source", source)));
    }
}
