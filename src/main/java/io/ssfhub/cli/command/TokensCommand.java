package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.client.BearerToken;
import io.ssfhub.cli.client.HubException;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import io.ssfhub.cli.terminal.Terminal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code tokens} command, for API tokens. */
@Command(
        name = "tokens",
        description = "List the API tokens, or work on one.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub tokens create orders-api --role checker --expires-in 90d",
            "  ssf-hub tokens test < token.txt"
        })
public final class TokensCommand extends HubCommand {
    private static final String ROLE_HELP = "admin, viewer or checker.";
    private static final String LIFETIME_HELP = "The lifetime from now, such as 90d.";
    private static final String ISSUER_HELP =
            "For a checker: a token issuer whose sessions the hub may learn from it. May be repeated.";

    private static final Table TABLE = Table.of(
            Column.of("ID", "/id"),
            Column.of("NAME", "/name"),
            Column.of("ROLE", "/role"),
            Column.of("CREATED BY", "/created_by"),
            Column.time("EXPIRES", "/expires_at"),
            Column.of("ISSUERS", "/issuers"));

    @Override
    public Integer call() {
        return list();
    }

    @Command(name = "list", description = "List all. This is the default.")
    int list() {
        return printTable(TABLE, hub().request(AdminRoute.LIST_TOKENS).items());
    }

    @Command(name = "create", description = "Create an API token, and print it once.")
    int create(
            @Parameters(paramLabel = "NAME", description = "Who will use it.") String name,
            @Option(names = "--role", required = true, paramLabel = "ROLE", description = ROLE_HELP) String role,
            @Option(names = "--expires-in", paramLabel = "DURATION", description = LIFETIME_HELP) @Nullable
                    String lifetime,
            @Option(names = "--issuer", paramLabel = "ISSUER", description = ISSUER_HELP) @Nullable
                    List<String> issuers) {
        ApiRequest request = hub().request(AdminRoute.CREATE_TOKEN).field("name", name);
        JsonNode created = withSettings(request, role, lifetime, issuers).send();
        printRecord(created);
        printGeneratedSecret(created, "token", "Store this API token.");
        return 0;
    }

    @Command(name = "update", description = "Change the role, the lifetime or the issuers of an API token.")
    int update(
            @Parameters(paramLabel = "ID") String id,
            @Option(names = "--role", paramLabel = "ROLE", description = ROLE_HELP) @Nullable String role,
            @Option(names = "--expires-in", paramLabel = "DURATION", description = LIFETIME_HELP) @Nullable
                    String lifetime,
            @Option(names = "--issuer", paramLabel = "ISSUER", description = ISSUER_HELP) @Nullable
                    List<String> issuers,
            @Option(names = "--no-issuers", description = "Remove all of its issuers.") boolean noIssuers) {
        if (noIssuers && issuers != null) {
            throw usageError("Give either --issuer or --no-issuers");
        }
        if (role == null && lifetime == null && issuers == null && !noIssuers) {
            throw usageError("Give --role, --expires-in, --issuer or --no-issuers");
        }
        ApiRequest request = hub().request(AdminRoute.UPDATE_TOKEN, id);
        return printRecord(withSettings(request, role, lifetime, noIssuers ? List.of() : issuers)
                .send());
    }

    @Command(
            name = "test",
            description = "Show whose API token this is. It is read from standard input or a hidden prompt. Exits with"
                    + " 3 if it is not valid.")
    int test() {
        BearerToken tested = BearerToken.of(Terminal.readSecret("API token"), "standard input");
        try {
            return printRecord(hub().request(AdminRoute.TEST_TOKEN)
                    .field("token", tested.secret().value())
                    .send());
        } catch (HubException e) {
            if (e.status() != 404) {
                throw e;
            }
            Output.note("This is not a valid API token. It may have expired or been revoked.");
            return EXIT_NEGATIVE;
        }
    }

    @Command(name = "delete", aliases = "revoke", description = "Revoke an API token.")
    int delete(@Parameters(paramLabel = "ID") String id) {
        return printDone(hub().request(AdminRoute.DELETE_TOKEN, id).send(), "Revoked the API token.");
    }

    private static ApiRequest withSettings(
            ApiRequest request, @Nullable String role, @Nullable String lifetime, @Nullable List<String> issuers) {
        request.field("role", role).field("expires_in", lifetime);
        return issuers == null ? request : request.field("issuers", JsonText.array(issuers));
    }

    private int printRecord(JsonNode token) {
        return printTable(TABLE, json ? token : JsonText.array().add(token));
    }
}
