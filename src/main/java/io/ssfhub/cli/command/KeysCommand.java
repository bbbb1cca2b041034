package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.Table;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code keys} command, for the hub's own keys. */
@Command(
        name = "keys",
        description = "List or rotate the keys with which the hub signs and decrypts.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub keys rotate", "  ssf-hub keys rotate --use enc --active-in 0s"})
public final class KeysCommand extends HubCommand {
    @Override
    public Integer call() {
        return list();
    }

    @Command(name = "list", description = "List all. This is the default.")
    int list() {
        return printTable(
                Table.of(
                        Column.of("KID", "/kid"),
                        Column.of("USE", "/use"),
                        Column.of("STATE", "/state"),
                        Column.time("ACTIVE FROM", "/active_from"),
                        Column.time("PUBLISHED UNTIL", "/published_until")),
                hub().request(AdminRoute.LIST_KEYS).items());
    }

    @Command(name = "rotate", description = "Add a key that replaces the active one.")
    int rotate(
            @Option(names = "--use", paramLabel = "USE", description = "sig (the default) or enc.") @Nullable
                    String use,
            @Option(
                            names = "--private-key",
                            paramLabel = "FILE",
                            description = "PEM or a JWK. Default: the hub generates a key.")
                    @Nullable
                    String file,
            @Option(
                            names = "--active-in",
                            paramLabel = "DURATION",
                            description = "Such as 15m or 0s. Default: hub.keys.lead.")
                    @Nullable
                    String activeIn) {
        JsonNode key = hub().request(AdminRoute.ROTATE_KEY)
                .field("use", use)
                .field("private_key", file == null ? null : Input.readText(file))
                .field("active_in", activeIn)
                .send();
        return printDone(
                key,
                "Added the key " + key.path("kid").asText() + ". It is active from "
                        + key.path("active_from").asText() + ".");
    }

    @Command(name = "delete", description = "Stop publishing a key that is not active, and erase it.")
    int delete(
            @Parameters(paramLabel = "KID", description = "Put -- before a key ID that begins with a hyphen.")
                    String kid) {
        return printDone(hub().request(AdminRoute.DELETE_KEY, kid).send(), "Deleted the key.");
    }

    @Command(
            name = "reseal",
            description = "Encrypt with HUB_SECRET_KEY what is stored with HUB_OTHER_SECRET_KEY. Exits with 3 if"
                    + " neither key can decrypt a value.")
    int reseal() {
        JsonNode result = hub().request(AdminRoute.RESEAL_SECRETS).send();
        long unreadable = result.path("unreadable").asLong();
        printDone(result, "Encrypted again: " + result.path("resealed").asLong() + ". Unreadable: " + unreadable + ".");
        return unreadable == 0 ? 0 : EXIT_NEGATIVE;
    }
}
