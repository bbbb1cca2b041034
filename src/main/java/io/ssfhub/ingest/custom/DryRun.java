package io.ssfhub.ingest.custom;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.EventJson;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourcePolicy;
import io.ssfhub.validation.template.Template;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The events that a template extracts from a payload. They are not stored. */
public record DryRun(List<SecurityEvent> events, List<Template.Fault> skipped, List<Template.Fault> warnings) {
    /**
     * Applies the template as a source with the default policy would.
     *
     * @throws MalformedException if the template cannot be applied to the payload
     */
    public static DryRun of(Template template, @Nullable String issuer, JsonNode payload, Instant now) {
        return of(
                template,
                "dry-run",
                requireNonNullElse(issuer, Source.GENERATED_ISSUER_PREFIX + "dry-run"),
                true,
                SourcePolicy.DEFAULT,
                payload,
                now);
    }

    public static DryRun of(
            Template template,
            String source,
            String issuer,
            boolean isSentByIssuer,
            SourcePolicy policy,
            JsonNode payload,
            Instant now) {
        Template.Result result = template.apply(payload, issuer, now);
        return new DryRun(
                result.events().stream()
                        .map(extracted -> policy.apply(source, issuer, isSentByIssuer, extracted, now))
                        .toList(),
                result.skipped(),
                Stream.concat(result.warnings().stream(), result.hints().stream())
                        .toList());
    }

    /** Returns the form that the command line prints. */
    public ObjectNode json() {
        ObjectNode json = Json.object();
        json.putArray("events")
                .addAll(events.stream()
                        .map(event -> Json.parse(EventJson.write(event)))
                        .toList());
        return json.<ObjectNode>set("skipped", json(skipped)).set("warnings", json(warnings));
    }

    static ArrayNode json(List<Template.Fault> faults) {
        ArrayNode json = Json.array();
        faults.forEach(
                fault -> json.addObject().put("position", fault.position()).put("cause", fault.cause()));
        return json;
    }
}
