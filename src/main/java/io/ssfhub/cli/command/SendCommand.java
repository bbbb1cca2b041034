package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.Reply;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code send} command, which pushes a signed test event to the same endpoint that transmitters use. */
@Command(
        name = "send",
        description = {
            "Push a signed test event. It counts like any other, and fires actions.",
            "Without --key the hub signs it, for a source that trusts the hub's key and is added on first use."
                    + " With --key, HUB_PUSH_AUTHORIZATION is the Authorization header. Exits with 3 if the SET is"
                    + " rejected."
        },
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub send",
            "  ssf-hub send risk-level-change bob@example.com --data '{\"current_level\": \"HIGH\"}'",
            "  ssf-hub send --source idp --key key.pem --issuer https://idp.example.com --audience hub"
        })
public final class SendCommand extends HubCommand {
    @Parameters(index = "0", arity = "0..1", paramLabel = "TYPE", description = "Default: ${DEFAULT-VALUE}.")
    String type = TestEventOptions.DEFAULT_TYPE;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "SUBJECT",
            description = "An email address, an ID, or a subject as JSON. Default: ${DEFAULT-VALUE}.")
    String subject = TestEventOptions.DEFAULT_SUBJECT;

    @Option(names = "--data", paramLabel = "JSON", description = "The event's body.")
    String data = "{}";

    @Option(names = "--source", paramLabel = "NAME", description = "Default: ${DEFAULT-VALUE}.")
    String source = "test";

    @ArgGroup(exclusive = false)
    @Nullable
    OwnKeyOptions ownKey;

    @Override
    public Integer call() {
        ObjectNode event = TestEventOptions.toJson(type, subject, data);
        Secret set = ownKey == null ? signWithHubKey(event) : OwnKeySigner.sign(ownKey, event);
        Reply reply = hub().push(source, set, ownKey == null ? null : System.getenv("HUB_PUSH_AUTHORIZATION"));
        String jti = AccessTokenArgument.claimsOf(set.value()).path("jti").asText();
        String description = Text.printable(reply.json().path("description").asText(""), 1000);
        boolean accepted = reply.status() / 100 == 2;
        if (!accepted && reply.status() != 400 && reply.status() != 401) {
            throw new StartupException("the hub answered " + reply.status() + ": " + description);
        }
        if (json) {
            Output.jsonLine(JsonText.object()
                    .put("accepted", accepted)
                    .put("source", source)
                    .put("jti", jti)
                    .put("description", accepted ? null : description));
        } else {
            Output.line(
                    accepted ? "Accepted from " + source + ", with the jti " + jti + "." : "Rejected: " + description);
        }
        return accepted ? 0 : EXIT_NEGATIVE;
    }

    private Secret signWithHubKey(ObjectNode event) {
        JsonNode signed =
                hub().request(AdminRoute.SIGN_TEST_EVENT).fields(event).send();
        if (hub().request(AdminRoute.LIST_SOURCES)
                .items()
                .valueStream()
                .noneMatch(known -> known.path("name").asText().equals(source))) {
            hub().request(AdminRoute.PUT_SOURCE, source)
                    .fields(signed.<ObjectNode>deepCopy().retain("issuer", "audience"))
                    .send();
            Output.note("Added the source " + source + "; 'ssf-hub sources delete " + source + "' removes it.");
        }
        return new Secret(signed.path("set").asText());
    }
}
