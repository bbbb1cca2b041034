package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.HubAccess;
import io.ssfhub.cli.client.HubClient;
import io.ssfhub.cli.terminal.Details;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** The options and the output conventions of every command that calls a running hub. */
@Command
public abstract class HubCommand implements Callable<Integer> {
    /** The exit status of a command that ran correctly but has a negative result, such as a denied access token. */
    public static final int EXIT_NEGATIVE = 3;

    public static final String EXAMPLES = "%nExamples:";

    @Spec
    CommandSpec spec;

    @Option(
            names = "--url",
            paramLabel = "URL",
            scope = ScopeType.INHERIT,
            description = "The hub. Default: HUB_URL, else the saved login's, else http://127.0.0.1:8080.")
    @Nullable
    String url;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "A file with the API token. Default: HUB_TOKEN or HUB_ADMIN_TOKEN, else data/admin-token,"
                    + " else the saved login.")
    @Nullable
    Path tokenFile;

    @Option(names = "--json", scope = ScopeType.INHERIT, description = "Print JSON, for scripts.")
    protected boolean json;

    private @Nullable HubClient hub;

    protected final HubClient hub() {
        if (hub == null) {
            HubAccess access = new HubAccess(url, tokenFile);
            hub = new HubClient(access.url(), access::tokenFor);
        }
        return hub;
    }

    final int printTable(Table table, JsonNode items) {
        if (json) {
            Output.json(items);
        } else {
            table.print(items);
        }
        return 0;
    }

    final int printDetails(JsonNode object) {
        if (json) {
            Output.json(object);
        } else {
            Details.print(object);
        }
        return 0;
    }

    /** Prints the message for a person, or the hub's response for a script. A 204 leaves nothing to print. */
    final int printDone(JsonNode response, String message) {
        if (!json) {
            Output.line(message);
        } else if (!response.isMissingNode()) {
            Output.json(response);
        }
        return 0;
    }

    /** Prints a secret that the hub has just generated, if the response has one. JSON output includes it anyway. */
    final void printGeneratedSecret(JsonNode response, String field, String instruction) {
        if (!json && response.hasNonNull(field)) {
            Output.line(instruction + " It is not shown again:");
            Output.line(response.get(field).asText());
        }
    }

    /** Prints a response with the fields {@code ok} and {@code detail}. */
    final int printTestResult(JsonNode result) {
        boolean passed = result.path("ok").asBoolean();
        printDone(
                result,
                (passed ? "Passed: " : "Failed: ") + result.path("detail").asText(""));
        return passed ? 0 : EXIT_NEGATIVE;
    }

    final ParameterException usageError(String message) {
        return new ParameterException(spec.commandLine(), message);
    }
}
