package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.JsonText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The options that describe the event with which an action or a receiver is tested. */
@Command
public final class TestEventOptions {
    static final String DEFAULT_TYPE = "session-revoked";
    static final String DEFAULT_SUBJECT = "test@example.invalid";

    @Option(names = "--type", paramLabel = "TYPE", description = "The event type. Default: " + DEFAULT_TYPE + ".")
    String type = DEFAULT_TYPE;

    @Option(
            names = "--subject",
            paramLabel = "SUBJECT",
            description = "An email address, an ID, or a subject as JSON. Default: " + DEFAULT_SUBJECT + ".")
    String subject = DEFAULT_SUBJECT;

    @Option(names = "--data", paramLabel = "JSON", description = "The event's body.")
    String data = "{}";

    ObjectNode toJson() {
        return toJson(type, subject, data);
    }

    static ObjectNode toJson(String type, String subject, String data) {
        ObjectNode event = JsonText.object().put("type", type).set("subject", Input.subject(subject));
        return event.set("data", Input.parseOrFail("--data", () -> JsonText.parseObject(data)));
    }
}
