package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Table;
import io.ssfhub.core.event.Subject;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code streams} command. The hub makes each call to the transmitter with the source's credentials. */
@Command(
        name = "streams",
        description = "List the sources' streams, or manage one at its transmitter.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub streams show idp",
            "  ssf-hub streams set-status idp paused --reason Maintenance",
            "  ssf-hub streams add-subject idp alice@example.com"
        })
public final class StreamsCommand extends HubCommand {
    private static final String EVENT_HELP = "An event type to request. May be repeated.";
    private static final String DESCRIPTION_HELP = "The stream's description.";
    private static final String SUBJECT_HELP = "An email address, an ID, or a subject as JSON.";

    /** Lists what the hub itself knows, so that no transmitter is called. */
    @Override
    public Integer call() {
        ArrayNode sources = JsonText.array();
        hub().request(AdminRoute.LIST_SOURCES)
                .items()
                .valueStream()
                .filter(source -> source.path("status").hasNonNull("stream_id"))
                .forEach(sources::add);
        return printTable(
                Table.of(
                        Column.of("SOURCE", "/name"),
                        Column.of("STREAM", "/status/stream_id"),
                        Column.of("DELIVERY", "/delivery"),
                        Column.of("STATE", "/status/state"),
                        Column.time("LAST VERIFIED", "/status/last_verified_at")),
                sources);
    }

    @Command(name = "list", description = "List every stream that the source's credentials can see.")
    int list(@Parameters(paramLabel = "SOURCE") String source) {
        return printTable(
                Table.of(
                        Column.of("STREAM", "/stream_id"),
                        Column.of("METHOD", "/delivery/method"),
                        Column.of("ENDPOINT", "/delivery/endpoint_url"),
                        Column.of("DESCRIPTION", "/description")),
                hub().request(AdminRoute.LIST_STREAMS, source).items());
    }

    @Command(name = "show", description = "Show the stream's configuration.")
    int show(@Parameters(paramLabel = "SOURCE") String source) {
        return printDetails(hub().request(AdminRoute.READ_STREAM, source).send());
    }

    @Command(name = "update", description = "Change the given fields of the stream.")
    int update(
            @Parameters(paramLabel = "SOURCE") String source,
            @Option(names = "--event", paramLabel = "TYPE", description = EVENT_HELP) @Nullable List<String> events,
            @Option(names = "--description", paramLabel = "TEXT", description = DESCRIPTION_HELP) @Nullable
                    String description) {
        return change(hub().request(AdminRoute.UPDATE_STREAM, source), events, description);
    }

    @Command(name = "replace", description = "Replace the stream. Fields that are not given come from the source.")
    int replace(
            @Parameters(paramLabel = "SOURCE") String source,
            @Option(names = "--event", paramLabel = "TYPE", description = EVENT_HELP) @Nullable List<String> events,
            @Option(names = "--description", paramLabel = "TEXT", description = DESCRIPTION_HELP) @Nullable
                    String description) {
        return change(hub().request(AdminRoute.REPLACE_STREAM, source), events, description);
    }

    @Command(name = "delete", description = "Delete the stream. Stream management then creates a new one.")
    int delete(@Parameters(paramLabel = "SOURCE") String source) {
        return printOutcome(hub().request(AdminRoute.DELETE_STREAM, source), "Deleted the stream.");
    }

    @Command(name = "status", description = "Show whether the stream is enabled, paused or disabled.")
    int status(@Parameters(paramLabel = "SOURCE") String source) {
        return printDetails(hub().request(AdminRoute.READ_STREAM_STATUS, source).send());
    }

    @Command(name = "set-status", description = "Enable, pause or disable the stream.")
    int setStatus(
            @Parameters(paramLabel = "SOURCE") String source,
            @Parameters(paramLabel = "STATUS", description = "enabled, paused or disabled.") String status,
            @Option(names = "--reason", paramLabel = "TEXT", description = "The transmitter sees it.") @Nullable
                    String reason) {
        return printDetails(hub().request(AdminRoute.SET_STREAM_STATUS, source)
                .field("status", status)
                .field("reason", reason)
                .send());
    }

    @Command(name = "verify", description = "Ask the transmitter for a verification event.")
    int verify(@Parameters(paramLabel = "SOURCE") String source) {
        return printOutcome(
                hub().request(AdminRoute.VERIFY_STREAM, source),
                "Requested. 'ssf-hub streams' shows when the verification event has arrived.");
    }

    @Command(name = "subjects", description = "List the subjects that the hub has added or removed.")
    int subjects(@Parameters(paramLabel = "SOURCE") String source) {
        return printTable(
                Table.of(
                        Column.of("SUBJECT", "/subject"),
                        Column.of("INCLUDED", "/included"),
                        Column.of("IN SOURCE SETTINGS", "/listed_in_source"),
                        Column.of("REJECTION", "/refusal")),
                hub().request(AdminRoute.LIST_STREAM_SUBJECTS, source).items());
    }

    @Command(name = "add-subject", description = "Add a subject to the stream.")
    int addSubject(
            @Parameters(paramLabel = "SOURCE") String source,
            @Parameters(paramLabel = "SUBJECT", description = SUBJECT_HELP) String subject,
            @Option(
                            names = "--verified",
                            arity = "1",
                            paramLabel = "true|false",
                            description = "Whether you have verified the subject.")
                    @Nullable
                    Boolean verified) {
        ApiRequest request =
                hub().request(AdminRoute.ADD_STREAM_SUBJECT, source).field("subject", ssfSubject(subject));
        return printOutcome(verified == null ? request : request.field("verified", verified), "Added the subject.");
    }

    @Command(name = "remove-subject", description = "Remove a subject from the stream.")
    int removeSubject(
            @Parameters(paramLabel = "SOURCE") String source,
            @Parameters(paramLabel = "SUBJECT", description = SUBJECT_HELP) String subject) {
        return printOutcome(
                hub().request(AdminRoute.REMOVE_STREAM_SUBJECT, source).field("subject", ssfSubject(subject)),
                "Removed the subject.");
    }

    private int change(ApiRequest request, @Nullable List<String> events, @Nullable String description) {
        request.fields(JsonText.object()).field("description", description);
        if (events != null) {
            request.field("events_requested", JsonText.array(events));
        }
        return printDetails(request.send());
    }

    /** The response has a {@code detail} if the transmitter has accepted the request but has not finished it. */
    private int printOutcome(ApiRequest request, String done) {
        JsonNode response = request.send();
        return printDone(response, response.path("detail").asText(done));
    }

    /** These operations take a subject only in the form of SSF. */
    private static JsonNode ssfSubject(String argument) {
        return Input.parseOrFail("SUBJECT", () -> Subject.parseOperatorInput(Input.subject(argument)))
                .json();
    }
}
