package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.terminal.Output;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code events} command, which prints events, oldest first. */
@Command(
        name = "events",
        description = {
            "Print the latest events, oldest first.",
            "The default is the latest 20, or all since --since. With --json, each event is one line."
        },
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub events --subject alice@example.com --since 2h",
            "  ssf-hub events --follow --type session-revoked --json"
        })
public final class EventsCommand extends HubCommand {
    private static final int[] COLUMN_WIDTHS = {20, 14, 26, 12};
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(1);

    @Mixin
    ListOptions list;

    @Option(names = "--source", paramLabel = "NAME", description = "Only from this source.")
    @Nullable
    String source;

    @Option(names = "--type", paramLabel = "TYPE", description = "A short name or a URI.")
    @Nullable
    String type;

    @Option(names = "--subject", paramLabel = "VALUE", description = "An email address, or any ID.")
    @Nullable
    String subject;

    @Option(names = "--jti", paramLabel = "ID", description = "The SET's jti. Not with --follow.")
    @Nullable
    String jti;

    @Option(
            names = {"-f", "--follow"},
            description = "Keep printing new events.")
    boolean follow;

    @Override
    public Integer call() {
        if (follow && jti != null) {
            throw usageError("--jti cannot be used with --follow");
        }
        // The feed's position is taken first, so that no event can fall between the list and the feed.
        EventFeed feed = follow ? new EventFeed(filtered(AdminRoute.FOLLOW_EVENTS), this::print) : null;
        JsonNode latest = list.readLatest(filtered(AdminRoute.LIST_EVENTS).query("jti", jti))
                .items();
        if (!json) {
            Tables.EVENTS.printHeadings(COLUMN_WIDTHS);
        }
        Consumer<JsonNode> printer = feed == null ? this::print : feed::offer;
        for (int i = latest.size() - 1; i >= 0; i--) {
            printer.accept(latest.get(i));
        }
        if (feed != null) {
            feed.followUntil(Output::isClosed, POLL_INTERVAL);
        }
        return 0;
    }

    @Command(name = "show", description = "Show an event and its deliveries.")
    int show(@Parameters(paramLabel = "ID") String id) {
        return printDetails(hub().request(AdminRoute.READ_EVENT, id).send());
    }

    private ApiRequest filtered(AdminRoute route) {
        return hub().request(route).query("source", source).query("type", type).query("subject", subject);
    }

    private void print(JsonNode event) {
        if (json) {
            Output.jsonLine(event);
        } else {
            Tables.EVENTS.printRow(event, COLUMN_WIDTHS);
        }
    }
}
