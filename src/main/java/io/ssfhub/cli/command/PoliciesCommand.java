package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Table;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The {@code policies} command. */
@Command(
        name = "policies",
        description = "List the access policies, or work on one.",
        footer = {
            HubCommand.EXAMPLES,
            "  echo '{\"max_risk\": \"low\"}' | ssf-hub policies put payments -",
            "  ssf-hub policies test payments token.jwt"
        })
public final class PoliciesCommand extends SettingsCommand {
    @Override
    Kind kind() {
        return new Kind(
                "policy",
                AdminRoute.LIST_POLICIES,
                AdminRoute.READ_POLICY,
                AdminRoute.PUT_POLICY,
                AdminRoute.DELETE_POLICY,
                Table.of(
                        Column.of("NAME", "/name"),
                        Column.of("MAX RISK", "/max_risk"),
                        Column.of("TOKEN ISSUERS", "/token_issuers"),
                        Column.of("AUDIENCE", "/audience"),
                        Column.of("DENY ON CAVEATS", "/deny_on_caveats"),
                        Column.of("ORIGIN", "/origin")));
    }

    @Command(
            name = "test",
            description = "Explain what the policy decides about an access token. Exits with 3 if it is not allowed.")
    int test(
            @Parameters(paramLabel = "NAME") String name,
            @Parameters(paramLabel = "TOKEN", description = AccessTokenArgument.HELP) String token) {
        return Explanation.request(hub(), AccessTokenArgument.read(token), name).print(json);
    }
}
