package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import io.ssfhub.cli.terminal.Terminal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * The subcommands that sources, actions, receivers, token issuers and policies share. Each subclass adds its own
 * {@code test}, because each is tested with different input.
 */
@Command
abstract class SettingsCommand extends HubCommand {
    /**
     * One kind of named settings.
     *
     * @param noun its name in messages
     */
    record Kind(String noun, AdminRoute list, AdminRoute read, AdminRoute put, AdminRoute delete, Table table) {}

    abstract Kind kind();

    @Override
    public Integer call() {
        return list();
    }

    @Command(name = "list", description = "List all. This is the default.")
    int list() {
        return printList(hub().request(kind().list()).items());
    }

    @Command(name = "show", description = "Show the settings and status of one. Prints JSON into a pipe or a file.")
    int show(@Parameters(paramLabel = "NAME") String name) {
        // Scripts read the output of 'sources show' without giving --json.
        json |= !Terminal.isInteractive();
        return printDetails(read(name));
    }

    @Command(name = "put", description = "Add or replace one.")
    int put(
            @Parameters(paramLabel = "NAME") String name,
            @Parameters(paramLabel = "FILE", description = "Its settings as JSON, or - for standard input.")
                    String file) {
        ObjectNode settings = Input.readJsonObject(file);
        return printSaved(hub().request(kind().put(), name).fields(settings).send());
    }

    @Command(name = "delete", description = "Delete one.")
    int delete(@Parameters(paramLabel = "NAME") String name) {
        return printDone(
                hub().request(kind().delete(), name).send(), "Deleted the " + kind().noun() + " " + name + ".");
    }

    final JsonNode read(String name) {
        return hub().request(kind().read(), name).send();
    }

    /** Prints the response to {@code put}. A subclass adds the secret that the hub may have generated. */
    int printSaved(JsonNode saved) {
        if (json) {
            Output.json(saved);
            return exitStatus(JsonText.array().add(saved));
        }
        return printList(JsonText.array().add(saved));
    }

    final int printList(JsonNode items) {
        printTable(kind().table(), items);
        if (!json) {
            for (JsonNode item : items) {
                String name = item.path("name").asText(item.path("issuer").asText());
                item.at("/status/warnings").forEach(warning -> Output.warning(name + ": " + warning.asText()));
            }
        }
        return exitStatus(items);
    }

    private static int exitStatus(JsonNode items) {
        for (JsonNode item : items) {
            if (item.at("/status/state").asText().equals("failing")) {
                return EXIT_NEGATIVE;
            }
        }
        return 0;
    }
}
