package io.ssfhub.cli.command;

import static java.util.Objects.requireNonNullElse;

import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.TimeArguments;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code replay} command, which publishes stored events again, one page at a time. */
@Command(
        name = "replay",
        description = "Publish stored events to Kafka again. No action fires unless it is named.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub replay --since 30d",
            "  ssf-hub replay --since 2h --source edr --action siem"
        })
public final class ReplayCommand extends HubCommand {
    @Option(names = "--since", required = true, paramLabel = "TIME", description = TimeArguments.FORMS)
    String since;

    @Option(names = "--until", paramLabel = "TIME", description = "Default: now.")
    @Nullable
    String until;

    @Option(names = "--source", paramLabel = "NAME", description = "Only from this source.")
    @Nullable
    String source;

    @Option(names = "--type", paramLabel = "TYPE", description = "A short name or a URI.")
    @Nullable
    String type;

    @Option(names = "--action", paramLabel = "NAME", description = "An action to fire. May be repeated.")
    List<String> actions = new ArrayList<>();

    @Override
    public Integer call() {
        ApiRequest.Pages pages = hub().request(AdminRoute.REPLAY_EVENTS)
                .field("since", TimeArguments.resolve(since))
                .field("until", TimeArguments.resolve(requireNonNullElse(until, "0s")))
                .field("source", source)
                .field("type", type)
                .field("actions", JsonText.array(actions))
                .postPages(done -> Output.note(done.sum("events") + " events so far, up to "
                        + done.last().path("reached").asText()));
        long events = pages.sum("events");
        long deliveries = pages.sum("deliveries");
        if (json) {
            Output.jsonLine(JsonText.object().put("events", events).put("deliveries", deliveries));
        } else {
            Output.line("Events published: " + events + ". New deliveries: " + deliveries + ".");
        }
        return 0;
    }
}
