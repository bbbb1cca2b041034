package io.ssfhub.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.restassured.response.Response;
import io.ssfhub.core.json.Json;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The OpenAPI document of the hub that the tests share. {@link Hub#api} checks every response of that hub against it,
 * so a status, a field or a type that the document lacks fails whichever test sees it.
 */
public final class ApiDocument {
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
    private static volatile ApiDocument shared;

    private final String hubUrl;
    private final JsonNode document;
    private final JsonNode strictComponents;
    private final Map<JsonNode, Schema> compiled = new ConcurrentHashMap<>();

    private ApiDocument(Hub hub) {
        hubUrl = hub.url();
        document = Json.parse(hub.anonymous().get("/q/openapi?format=json").asByteArray());
        strictComponents = document.get("components").deepCopy();
        strictComponents.get("schemas").forEach(schema -> {
            if (schema.has("properties") && schema.has("required")) {
                ((ObjectNode) schema).put("additionalProperties", false);
            }
        });
    }

    static void load(Hub hub) {
        shared = new ApiDocument(hub);
    }

    public static ApiDocument shared() {
        return shared;
    }

    static void checkIfShared(String hubUrl, String method, String path, Response response) {
        if (shared != null && shared.hubUrl.equals(hubUrl)) {
            assertThat(shared.violations(method, path, response.statusCode(), response.asString()))
                    .as("%s %s against the OpenAPI document: %s", method, path, response.asString())
                    .isEmpty();
        }
    }

    public JsonNode json() {
        return document;
    }

    public List<String> violations(String method, String path, int status, String body) {
        String bare = path.replaceFirst("\\?.*", "");
        JsonNode operation = document.get("paths")
                .propertyStream()
                .filter(item -> bare.matches(item.getKey().replaceAll("\\{\\w+}", "[^/]+")))
                .sorted(Comparator.comparing(item -> item.getKey().contains("{")))
                .map(item -> item.getValue().path(method.toLowerCase(Locale.ROOT)))
                .filter(JsonNode::isObject)
                .findFirst()
                .orElse(null);
        if (operation == null) {
            return status >= 400 ? List.of() : List.of("no such operation");
        }
        JsonNode described = operation.get("responses").path(status >= 400 ? "default" : String.valueOf(status));
        if (described.isMissingNode()) {
            return List.of("no response with the status " + status);
        }
        JsonNode content = (described.has("$ref")
                        ? document.at(described.get("$ref").asText().substring(1))
                        : described)
                .path("content");
        if (content.isEmpty() || body.isEmpty()) {
            return content.isEmpty() == body.isEmpty() || status == 202 || status >= 400
                    ? List.of()
                    : List.of("a body is missing or unexpected");
        }
        return compiled
                .computeIfAbsent(
                        content.elements().next().get("schema"),
                        schema -> SCHEMAS.getSchema(
                                schema.<ObjectNode>deepCopy()
                                        .set("components", strictComponents)
                                        .toString(),
                                InputFormat.JSON))
                .validate(body, InputFormat.JSON)
                .stream()
                .map(String::valueOf)
                .toList();
    }
}
