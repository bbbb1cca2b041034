package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.client.HubClient;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.JsonText;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that name the subject of an operator's change. */
@Command
public final class SubjectOptions {
    static final String SUBJECT_HELP = "An email address, an ID together with --issuer, or a subject as JSON.";
    static final String ISSUER_HELP = "The iss of the access tokens that carry the ID.";

    @Parameters(paramLabel = "SUBJECT", description = SUBJECT_HELP)
    String subject;

    @Option(names = "--issuer", paramLabel = "URL", description = ISSUER_HELP)
    @Nullable
    String issuer;

    @Option(names = "--device", description = "SUBJECT is the ID of a device.")
    boolean device;

    @Option(names = "--reason", paramLabel = "TEXT", description = "Why. It is stored with the event.")
    @Nullable
    String reason;

    ApiRequest request(HubClient hub, AdminRoute route) {
        return hub.request(route)
                .field("subject", device ? deviceSubject() : Input.subject(subject))
                .field("issuer", issuer)
                .field("reason", reason);
    }

    String label() {
        return device ? "the device " + subject : subject;
    }

    private JsonNode deviceSubject() {
        ObjectNode complex = JsonText.object().put("format", "complex");
        complex.putObject("device").put("format", "opaque").put("id", subject);
        return complex;
    }
}
