package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Table;
import io.ssfhub.platform.config.StartupException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code receivers} command, for the systems to which the hub is an SSF transmitter. */
@Command(
        name = "receivers",
        description = "List the SSF receivers that the hub sends to, or work on one and its streams.",
        footer = {
            HubCommand.EXAMPLES,
            "  echo '{\"audience\": \"https://app.example.com\"}' | ssf-hub receivers put app -",
            "  ssf-hub receivers streams app",
            "  ssf-hub receivers test app"
        })
public final class ReceiversCommand extends SettingsCommand {
    private static final String STREAM_HELP = "The stream. Default: the receiver's only stream.";

    @Override
    Kind kind() {
        return new Kind(
                "receiver",
                AdminRoute.LIST_RECEIVERS,
                AdminRoute.READ_RECEIVER,
                AdminRoute.PUT_RECEIVER,
                AdminRoute.DELETE_RECEIVER,
                Table.of(
                        Column.of("NAME", "/name"),
                        Column.of("AUDIENCE", "/audience"),
                        new Column(
                                "STREAMS",
                                receiver -> String.valueOf(streamsOf(receiver).size())),
                        Column.of("ORIGIN", "/origin")));
    }

    @Override
    int printSaved(JsonNode receiver) {
        int status = super.printSaved(receiver);
        printGeneratedSecret(receiver, "token", "Give the receiver this bearer token.");
        return status;
    }

    @Command(name = "replace-token", description = "Generate a new bearer token. The previous one stops working.")
    int replaceToken(@Parameters(paramLabel = "NAME") String name) {
        return printSaved(hub().request(AdminRoute.REPLACE_RECEIVER_TOKEN, name).send());
    }

    @Command(name = "streams", description = "List the streams that the receiver has created.")
    int streams(@Parameters(paramLabel = "NAME") String name) {
        return printTable(
                Table.of(
                        Column.of("STREAM", "/stream_id"),
                        Column.of("DELIVERY", "/delivery"),
                        Column.of("STATUS", "/status"),
                        Column.time("LAST DELIVERED", "/last_delivered_at"),
                        Column.of("PENDING", "/pending"),
                        Column.of("FAILED", "/failed"),
                        Column.of("FAILURE", "/failure")),
                streamsOf(read(name)));
    }

    @Command(name = "test", description = "Send a test event on one stream. The receiver may act on it.")
    int test(
            @Parameters(paramLabel = "NAME") String name,
            @Option(names = "--stream", paramLabel = "ID", description = STREAM_HELP) @Nullable String stream,
            @Mixin TestEventOptions event) {
        JsonNode queued = streamRequest(AdminRoute.TEST_RECEIVER_STREAM, name, stream)
                .fields(event.toJson())
                .send();
        return printDone(
                queued,
                "Queued. 'ssf-hub deliveries show " + queued.path("delivery_id").asText() + "' has the result.");
    }

    @Command(name = "set-status", description = "Enable, pause or disable one stream, and tell the receiver.")
    int setStatus(
            @Parameters(paramLabel = "NAME") String name,
            @Parameters(paramLabel = "STATUS", description = "enabled, paused or disabled.") String status,
            @Option(names = "--stream", paramLabel = "ID", description = STREAM_HELP) @Nullable String stream,
            @Option(names = "--reason", paramLabel = "TEXT", description = "The receiver sees it.") @Nullable
                    String reason) {
        JsonNode changed = streamRequest(AdminRoute.SET_RECEIVER_STREAM_STATUS, name, stream)
                .field("status", status)
                .field("reason", reason)
                .send();
        return printDone(changed, "The stream is " + changed.path("status").asText() + ".");
    }

    @Command(name = "retry", description = "Send again the SETs that the receiver rejected on one stream.")
    int retry(
            @Parameters(paramLabel = "NAME") String name,
            @Option(names = "--stream", paramLabel = "ID", description = STREAM_HELP) @Nullable String stream) {
        JsonNode result =
                streamRequest(AdminRoute.RETRY_RECEIVER_STREAM, name, stream).send();
        return printDone(
                result, "Deliveries retried: " + result.path("deliveries").asLong() + ".");
    }

    @Command(name = "delete-stream", description = "Delete one stream.")
    int deleteStream(
            @Parameters(paramLabel = "NAME") String name,
            @Option(names = "--stream", paramLabel = "ID", description = STREAM_HELP) @Nullable String stream) {
        return printDone(
                streamRequest(AdminRoute.DELETE_RECEIVER_STREAM, name, stream).send(), "Deleted the stream.");
    }

    private ApiRequest streamRequest(AdminRoute route, String name, @Nullable String stream) {
        return hub().request(route, name, stream == null ? onlyStreamOf(name) : stream);
    }

    private String onlyStreamOf(String name) {
        JsonNode streams = streamsOf(read(name));
        if (streams.size() != 1) {
            throw new StartupException(
                    streams.isEmpty()
                            ? "the receiver " + name + " has not created a stream"
                            : "the receiver " + name + " has " + streams.size() + " streams; choose one with --stream");
        }
        return streams.get(0).path("stream_id").asText();
    }

    private static JsonNode streamsOf(JsonNode receiver) {
        return receiver.at("/status/streams");
    }
}
