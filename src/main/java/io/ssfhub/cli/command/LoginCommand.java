package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.BearerToken;
import io.ssfhub.cli.client.HubAccess;
import io.ssfhub.cli.client.HubClient;
import io.ssfhub.cli.client.HubUrl;
import io.ssfhub.cli.client.LoginFile;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import picocli.CommandLine.Unmatched;

/** The {@code login} command. It takes no API token as an argument, because other users can read arguments. */
@Command(
        name = "login",
        description = {
            "Save a hub's URL and an API token, so that commands work in any folder.",
            "The API token is read from --token-file, standard input or a hidden prompt."
        },
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub login --url https://hub.example.com",
            "  ssf-hub login --token-file data/admin-token"
        })
public final class LoginCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--url", paramLabel = "URL", description = "The hub. Default: HUB_URL, else http://127.0.0.1:8080.")
    @Nullable
    String url;

    @Option(names = "--token-file", paramLabel = "FILE", description = "A file with the API token.")
    @Nullable
    String tokenFile;

    @Option(names = "--json", description = "Print JSON, for scripts.")
    boolean json;

    /** Collected here, because picocli's error would quote them, and one of them may be the API token. */
    @Unmatched
    List<String> unknownArguments = new ArrayList<>();

    @Override
    public Integer call() {
        if (!unknownArguments.isEmpty()) {
            throw new ParameterException(
                    spec.commandLine(),
                    "login takes only --url, --token-file and --json. The API token is never an argument");
        }
        HubAccess access = new HubAccess(url, null);
        HubUrl hub = access.urlWithoutLogin();
        if (hub.isUnencrypted()) {
            Output.warning(hub + " does not use TLS, so the API token can be read on the network");
        }
        BearerToken token = tokenFile == null
                ? BearerToken.of(Terminal.readSecret("API token"), "standard input")
                : BearerToken.of(Input.readText(tokenFile), tokenFile);
        ObjectNode caller = WhoamiCommand.callerAt(new HubClient(hub, any -> token));
        LoginFile file = LoginFile.of(System.getenv());
        file.write(hub, token);
        if (json) {
            Output.json(caller);
        } else {
            Output.line("Logged in to " + hub + " as " + caller.path("name").asText() + " ("
                    + Column.text(caller.path("roles")) + "). The login is saved in " + file.path() + ".");
        }
        access.overridingOrigin()
                .ifPresent(origin -> Output.warning("here, commands use " + origin + " and not the saved login"));
        return 0;
    }
}
