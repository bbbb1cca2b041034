package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Table;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code deliveries} command. */
@Command(
        name = "deliveries",
        description = "List the calls that actions and receivers' streams make, or work on one.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub deliveries --action siem --state failed"})
public final class DeliveriesCommand extends HubCommand {
    @Mixin
    ListOptions list;

    @Option(names = "--action", paramLabel = "NAME", description = "Only of this action.")
    @Nullable
    String action;

    @Option(names = "--event", paramLabel = "ID", description = "Only of this event.")
    @Nullable
    String event;

    @Option(
            names = "--state",
            paramLabel = "STATE",
            description = "pending, held, delivered, failed, dropped, dry_run or skipped.")
    @Nullable
    String state;

    @Override
    public Integer call() {
        return printTable(
                Table.of(
                        Column.of("ID", "/id"),
                        Column.time("RECEIVED", "/received_at"),
                        Column.of("ACTION", "/action"),
                        Columns.eventType("/event_type"),
                        Column.of("STATE", "/state"),
                        Column.of("ATTEMPTS", "/attempts"),
                        Column.of("DETAIL", "/detail")),
                list.readLatestWithNote(hub().request(AdminRoute.LIST_DELIVERIES)
                        .query("action", action)
                        .query("event_id", event)
                        .query("state", state)));
    }

    @Command(name = "show", description = "Show a delivery and its latest attempts.")
    int show(@Parameters(paramLabel = "ID") String id) {
        return printDetails(hub().request(AdminRoute.READ_DELIVERY, id).send());
    }

    @Command(name = "retry", description = "Send a delivery now, even if it has been delivered or dropped.")
    int retry(@Parameters(paramLabel = "ID") String id) {
        return printDone(hub().request(AdminRoute.RETRY_DELIVERY, id).send(), "The delivery is queued.");
    }

    @Command(name = "drop", description = "Drop a pending, held or failed delivery.")
    int drop(@Parameters(paramLabel = "ID") String id) {
        return printDone(hub().request(AdminRoute.DROP_DELIVERY, id).send(), "Dropped the delivery.");
    }
}
