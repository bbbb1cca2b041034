package io.ssfhub.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import io.ssfhub.cli.command.HubCommand;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code doctor} command. {@link Doctor} has the checks. */
@Command(
        name = "doctor",
        description = "Check the configuration, the database, Kafka, the running hub and each source. Exits with 3 if"
                + " one fails.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub doctor",
            "  HUB_DATABASE_URL=postgresql://... ssf-hub doctor --config hub.yaml --json"
        })
final class DoctorCommand extends HubCommand {
    private static final int[] COLUMN_WIDTHS = {22, 7};

    @Option(names = "--config", paramLabel = "FILE", description = "Default: ssf-hub.yaml, if it exists.")
    @Nullable
    Path config;

    @Override
    public Integer call() {
        // Turn logging off, because the database and Kafka clients' logs would bury the findings.
        java.util.logging.Logger.getLogger("").setLevel(java.util.logging.Level.OFF);
        Table table =
                Table.of(Column.of("CHECK", "/check"), Column.of("RESULT", "/result"), Column.of("DETAIL", "/detail"));
        ArrayNode findings = JsonText.array();
        new Doctor(config, this::hub, finding -> {
                    findings.add(finding);
                    if (!json) {
                        table.printRow(finding, COLUMN_WIDTHS);
                    }
                })
                .run();
        if (json) {
            Output.json(findings);
        }
        return findings.findValuesAsText("result").contains("failed") ? EXIT_NEGATIVE : 0;
    }
}
