package io.ssfhub.cli.command;

import io.ssfhub.cli.client.AdminRoute;
import picocli.CommandLine.Command;

/** The {@code revoke} command. */
@Command(
        name = "revoke",
        description = {
            "Revoke a user's sign-ins up to now. The user can sign in again.",
            "A refreshed access token can still pass if it has neither auth_time nor a session that the hub knows."
                    + " A logout action prevents that."
        },
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub revoke alice@example.com --reason 'Lost laptop'",
            "  ssf-hub revoke 00u1a2b3 --issuer https://idp.example.com"
        })
public final class RevokeCommand extends SubjectChangeCommand {
    @Override
    public Integer call() {
        return printStored(
                subject.request(hub(), AdminRoute.REVOKE_SUBJECT).send(),
                "Revoked the sign-ins of " + subject.label() + " up to now.");
    }
}
