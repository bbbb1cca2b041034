package io.ssfhub.cli;

import io.ssfhub.cli.command.HubCommand;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code dry-run} command. */
@Command(
        name = "dry-run",
        description = "Show what a template makes of a payload. Exits with 3 if elements were skipped.",
        footer = {HubCommand.EXAMPLES, "  ssf-hub dry-run okta-event-hooks payload.json"})
final class DryRunCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "TEMPLATE", description = "A YAML file, or the name of a built-in template.")
    String template;

    @Parameters(index = "1", paramLabel = "PAYLOAD", description = "A JSON file, or - for standard input.")
    Path payload;

    @Option(names = "--issuer", paramLabel = "URL", description = "The issuer that the source would have.")
    @Nullable
    String issuer;

    @Override
    public Integer call() {
        return FileCommands.dryRun(template, payload, issuer);
    }
}
