package io.ssfhub.cli;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code replay} command, which publishes stored events again, one page at a time. */
@Command(
        name = "replay",
        description = "Publish stored events to Kafka again. No action fires unless it is named.",
        footer = {
            Main.EXAMPLES,
            "  ssf-hub replay --since 30d",
            "  ssf-hub replay --since 2h --source edr --action siem"
        })
final class ReplayCommand implements Callable<Integer> {
    @Mixin
    HubClient hub;

    @Option(
            names = "--since",
            required = true,
            paramLabel = "TIME",
            description = "Such as 2h, or 2026-01-05T10:00:00Z.")
    String since;

    @Option(names = "--until", paramLabel = "TIME", description = "Default: now.")
    @Nullable
    String until;

    @Option(names = "--source", paramLabel = "NAME", description = "Of this source.")
    @Nullable
    String source;

    @Option(names = "--type", paramLabel = "TYPE", description = "A short name or a URI.")
    @Nullable
    String type;

    @Option(names = "--action", paramLabel = "NAME", description = "An action to fire. May be repeated.")
    List<String> actions = new ArrayList<>();

    @Override
    public Integer call() {
        ObjectNode request = Json.object()
                .put("since", Input.resolveTime(since))
                .put("until", Input.resolveTime(requireNonNullElse(until, "0s")))
                .put("source", source)
                .put("type", type)
                .set("actions", Json.array(actions));
        List<JsonNode> pages = hub.postPages(
                "events/replay",
                request,
                done -> HubClient.sum(done, "events") + " events so far, up to "
                        + done.get(done.size() - 1).path("reached").asText());
        long events = HubClient.sum(pages, "events");
        long deliveries = HubClient.sum(pages, "deliveries");
        Output.line(
                hub.json
                        ? Json.write(Json.object().put("events", events).put("deliveries", deliveries))
                        : "Events published: " + events + ". New deliveries: " + deliveries + ".");
        return 0;
    }
}
