package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.client.HubException;
import io.ssfhub.cli.terminal.Output;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Follows the hub's event feed, which misses no event but may repeat one. Each event is passed on once. */
final class EventFeed {
    /** The feed repeats only recent events, so older IDs can be forgotten. */
    private static final int MAX_REMEMBERED_IDS = 100_000;

    private final ApiRequest request;
    private final Consumer<JsonNode> consumer;
    private final Set<String> passedIds = new LinkedHashSet<>();
    private String cursor;
    private boolean isInterrupted;

    /** Asks the hub for the feed's current position. */
    EventFeed(ApiRequest request, Consumer<JsonNode> consumer) {
        this.request = request;
        this.consumer = consumer;
        this.cursor = request.send().path("next_cursor").asText();
    }

    /** Passes the event on, unless it has been passed on before. */
    void offer(JsonNode event) {
        if (passedIds.add(event.path("id").asText())) {
            consumer.accept(event);
        }
        if (passedIds.size() > MAX_REMEMBERED_IDS) {
            passedIds.remove(passedIds.iterator().next());
        }
    }

    /** Keeps trying while the hub is unavailable. Throws {@link HubException} if the hub rejects the request. */
    void followUntil(BooleanSupplier isDone, Duration interval) {
        while (!isDone.getAsBoolean()) {
            if (!poll()) {
                new CompletableFuture<Boolean>()
                        .completeOnTimeout(true, interval.toMillis(), TimeUnit.MILLISECONDS)
                        .join();
            }
        }
    }

    /** Returns true if the feed had events, in which case it may have more. */
    private boolean poll() {
        try {
            JsonNode page = request.query("cursor", cursor).send();
            page.path("items").forEach(this::offer);
            cursor = page.path("next_cursor").asText();
            isInterrupted = false;
            return !page.path("items").isEmpty();
        } catch (HubException e) {
            if (!e.isTemporary()) {
                throw e;
            }
            if (!isInterrupted) {
                Output.note("ssf-hub: still trying: " + e.getMessage());
            }
            isInterrupted = true;
            return false;
        }
    }
}
