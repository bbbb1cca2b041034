package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.AdminRoute;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code lift} command. */
@Command(
        name = "lift",
        description = "Clear the current block or risk level of a user or a device. A source can set it again.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub lift alice@example.com",
            "  ssf-hub lift alice@example.com --risk --source edr"
        })
public final class LiftCommand extends SubjectChangeCommand {
    @Option(names = "--risk", description = "Lift the risk level instead of the block.")
    boolean risk;

    @Option(names = "--source", paramLabel = "NAME", description = "Only what this source has set.")
    @Nullable
    String source;

    @Override
    public Integer call() {
        JsonNode event = subject.request(hub(), AdminRoute.LIFT_SUBJECT)
                .field("what", risk ? "risk" : "block")
                .field("source", source)
                .send();
        return printStored(event, "Lifted the " + (risk ? "risk level" : "block") + " of " + subject.label() + ".");
    }
}
