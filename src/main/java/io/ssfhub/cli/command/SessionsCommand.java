package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code sessions} command. Only applications register sessions. */
@Command(
        name = "sessions",
        description = "List the sessions that applications have registered, or work on one.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub sessions --subject alice@example.com --state active"})
public final class SessionsCommand extends HubCommand {
    @Mixin
    ListOptions list;

    @Option(names = "--subject", paramLabel = "VALUE", description = "An email address, or any ID.")
    @Nullable
    String subject;

    @Option(names = "--application", paramLabel = "NAME", description = "Only of this application.")
    @Nullable
    String application;

    @Option(names = "--state", paramLabel = "STATE", description = "active, ended or expired.")
    @Nullable
    String state;

    @Override
    public Integer call() {
        return printTable(
                Tables.SESSIONS,
                list.readLatestWithNote(hub().request(AdminRoute.LIST_SESSIONS)
                        .query("subject", subject)
                        .query("application", application)
                        .query("state", state)));
    }

    @Command(name = "show", description = "Show a session and its claims.")
    int show(@Parameters(paramLabel = "ID") String id) {
        return printDetails(hub().request(AdminRoute.READ_SESSION, id).send());
    }

    @Command(name = "delete", description = "Delete a session's registration. Nothing is revoked.")
    int delete(@Parameters(paramLabel = "ID") String id) {
        return printDone(
                hub().request(AdminRoute.DELETE_SESSION, id).send(), "Deleted the session. Nothing was revoked.");
    }
}
