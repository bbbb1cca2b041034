package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Table;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The {@code issuers} command, for the identity providers whose access tokens the hub verifies. */
@Command(
        name = "issuers",
        description = "List the token issuers and what their access tokens lack, or work on one.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub issuers put idp issuer.json", "  ssf-hub issuers test idp"})
public final class IssuersCommand extends SettingsCommand {
    @Override
    Kind kind() {
        return new Kind(
                "token issuer",
                AdminRoute.LIST_ISSUERS,
                AdminRoute.READ_ISSUER,
                AdminRoute.PUT_ISSUER,
                AdminRoute.DELETE_ISSUER,
                Table.of(
                        new Column("NAME", issuer -> issuer.path("name").asText("(not configured)")),
                        Column.of("ISSUER", "/issuer"),
                        Column.of("PROVIDER", "/provider"),
                        Column.of("AUDIENCE", "/audience"),
                        Column.time("LAST SEEN", "/status/last_seen_at"),
                        Column.of("ORIGIN", "/origin")));
    }

    @Command(name = "test", description = "Read the issuer's keys now. Exits with 3 if that fails.")
    int test(@Parameters(paramLabel = "NAME") String name) {
        return printTestResult(hub().request(AdminRoute.TEST_ISSUER, name).send());
    }
}
