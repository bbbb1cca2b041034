package io.ssfhub.platform.httpclient;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Fetches and reads metadata documents. */
public final class MetadataDocuments {
    private MetadataDocuments() {}

    /** Does one search with a new {@link MetadataLocator}. */
    public static Uni<Optional<JsonNode>> fetchFirst(
            OutboundClient client, Step step, List<URI> candidates, BiPredicate<URI, JsonNode> accept) {
        return new MetadataLocator(client, step).fetch(candidates, accept);
    }

    /**
     * Returns the URL in a field, or null if the field is absent. Throws {@link MalformedException} if it is invalid.
     */
    public static @Nullable URI url(JsonNode document, String field) {
        String text = Json.text(document, field);
        try {
            return text == null ? null : Urls.parse(text);
        } catch (MalformedException e) {
            throw new MalformedException("'" + field + "': " + e.getMessage());
        }
    }
}
