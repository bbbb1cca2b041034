package io.ssfhub.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.terminal.JsonText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A call of the admin API. The methods that send it throw {@link HubException} if the call fails. */
public final class ApiRequest {
    private static final int MAX_PAGE_SIZE = 1000;

    /** The newest items of a list, and whether the list has older ones. */
    public record Newest(ArrayNode items, boolean hasMore) {}

    private final HubClient hub;
    private final String method;
    private final String path;
    private final Map<String, String> query = new LinkedHashMap<>();
    private @Nullable ObjectNode body;

    ApiRequest(HubClient hub, String method, String path) {
        this.hub = hub;
        this.method = method;
        this.path = path;
    }

    /** Sets a query parameter, unless the value is null. */
    public ApiRequest query(String name, @Nullable String value) {
        if (value != null) {
            query.put(name, value);
        }
        return this;
    }

    /** Sets a field of the JSON body, unless the value is null. */
    public ApiRequest field(String name, @Nullable String value) {
        return value == null ? this : fields(JsonText.object().put(name, value));
    }

    public ApiRequest field(String name, boolean value) {
        return fields(JsonText.object().put(name, value));
    }

    public ApiRequest field(String name, JsonNode value) {
        return fields(JsonText.object().set(name, value));
    }

    /** Adds fields to the JSON body. A request to which none were added has no body. */
    public ApiRequest fields(ObjectNode fields) {
        body = (body == null ? JsonText.object() : body).setAll(fields);
        return this;
    }

    /** Returns the response's JSON object, or a missing node for a 202 or 204 without a body. */
    public JsonNode send() {
        return sendForReply().json();
    }

    public Reply sendForReply() {
        StringJoiner parameters = new StringJoiner("&", "?", "").setEmptyValue("");
        query.forEach((name, value) -> parameters.add(name + "=" + AdminRoute.encode(value)));
        return hub.call(method, path + parameters, body);
    }

    /** Reads a list that has no pages. */
    public JsonNode items() {
        return send().path("items");
    }

    /** Reads the pages of a list until it has this many items. The newest item is first. */
    public Newest newest(int limit) {
        ArrayNode items = JsonText.array();
        String cursor = null;
        do {
            JsonNode page = query("limit", String.valueOf(Math.max(1, Math.min(MAX_PAGE_SIZE, limit - items.size()))))
                    .query("cursor", cursor)
                    .send();
            page.path("items").valueStream().limit(Math.max(0, limit)).forEach(items::add);
            cursor = page.path("next_cursor").textValue();
        } while (cursor != null && items.size() < limit);
        return new Newest(items, cursor != null);
    }

    /**
     * Posts the request once for each page, until a response has no {@code next_cursor}.
     *
     * @param progress is given the responses so far between two pages
     */
    public Pages postPages(Consumer<Pages> progress) {
        List<JsonNode> responses = new ArrayList<>();
        while (true) {
            JsonNode page = send();
            responses.add(page);
            if (!page.hasNonNull("next_cursor")) {
                return new Pages(responses);
            }
            field("cursor", page.get("next_cursor"));
            progress.accept(new Pages(responses));
        }
    }

    /** The responses of an operation that works one page at a time. */
    public record Pages(List<JsonNode> responses) {
        public long sum(String field) {
            return responses.stream()
                    .mapToLong(page -> page.path(field).asLong())
                    .sum();
        }

        public JsonNode last() {
            return responses.get(responses.size() - 1);
        }
    }
}
