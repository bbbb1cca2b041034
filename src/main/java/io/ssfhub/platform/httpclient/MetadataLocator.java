package io.ssfhub.platform.httpclient;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds a metadata document among candidate URLs, and remembers the URL for the next fetch. */
public final class MetadataLocator {
    private final OutboundClient client;
    private final Step step;
    private volatile @Nullable URI knownUrl;
    private final Map<URI, Integer> statuses = new ConcurrentHashMap<>();

    public MetadataLocator(OutboundClient client, Step step) {
        this.client = client;
        this.step = step;
    }

    /**
     * Tries the URLs in order, and returns the first JSON object that {@code accept} approves. The result is empty if
     * no URL has such a document. A connection failure or a temporary server error fails the step.
     *
     * <p>Once a URL has had the document, the others are tried again only after that URL answers 404 or 410.
     */
    public Uni<Optional<JsonNode>> fetch(List<URI> candidates, BiPredicate<URI, JsonNode> accept) {
        URI known = knownUrl;
        Stream<URI> first = Stream.ofNullable(known).filter(candidates::contains);
        return fetch(Stream.concat(first, candidates.stream()).distinct().toList(), known, accept);
    }

    /** Lists the URLs, each with the status that it answered last. */
    public String describeAnswers(List<URI> urls) {
        return urls.stream()
                .map(url -> Urls.withoutQuery(url) + (statuses.containsKey(url) ? " (" + statuses.get(url) + ")" : ""))
                .collect(Collectors.joining(", "));
    }

    private Uni<Optional<JsonNode>> fetch(List<URI> urls, @Nullable URI known, BiPredicate<URI, JsonNode> accept) {
        if (urls.isEmpty()) {
            return Unis.now(Optional.empty());
        }
        URI url = urls.get(0);
        return StepFailedException.during(step, client.fetch(url)).chain(response -> {
            int status = response.status();
            statuses.put(url, status);
            JsonNode json = response.jsonIfAny();
            if (status == 200 && json.isObject() && accept.test(url, json)) {
                knownUrl = url;
                return Unis.now(Optional.of(json));
            }
            if (url.equals(known) && status != 404 && status != 410) {
                return status == 200
                        ? Unis.now(Optional.empty())
                        : Unis.failed(StepFailedException.of(step, response, "This URL had the metadata before."));
            }
            // A temporary error does not mean that the document is absent. Do not try the next URL, which may serve a
            // different document.
            return status == 429 || (status >= 500 && status != 501)
                    ? Unis.failed(StepFailedException.of(step, response, ""))
                    : fetch(urls.subList(1, urls.size()), known, accept);
        });
    }
}
