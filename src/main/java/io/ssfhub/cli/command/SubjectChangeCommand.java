package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.terminal.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** What {@code revoke}, {@code block} and {@code lift} share. */
@Command
abstract class SubjectChangeCommand extends HubCommand {
    @Mixin
    SubjectOptions subject;

    /**
     * Prints the stored event. With a warning, such as for a subject that the hub has never seen, the change may stop
     * nothing. The output then does not report success.
     */
    final int printStored(JsonNode event, String success) {
        JsonNode warnings = event.path("warnings");
        printDone(
                event,
                warnings.isEmpty()
                        ? success
                        : "The event about " + subject.label() + " is stored, but it may have no effect.");
        warnings.forEach(warning -> Output.note("WARNING: " + warning.asText()));
        return 0;
    }
}
