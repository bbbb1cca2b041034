package io.ssfhub.ingest.inbox;

import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.opaque;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.TestReceiver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the published schemas and monitoring files against the records and metrics that the hub produces. */
@QuarkusTest
class SchemasTest extends HubTest {
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(
            SpecificationVersion.DRAFT_2020_12,
            registry -> registry.schemaRegistryConfig(
                    SchemaRegistryConfig.builder().formatAssertionsEnabled(true).build()));

    @ParameterizedTest
    @CsvSource({"events, event", "revocations, fact", "risk, fact"})
    void kafkaRecordsMatchSchemaWithoutExtraFields(String channel, String message) throws IOException {
        put(idp.manualSource());
        pushEvent(EventType.ACCOUNT_DISABLED, complex("user", email("a@example.com"), "session", opaque("s")), now());
        pushEvent(EventType.RISK_LEVEL_CHANGE, idp.user("alice"), now(), json("{'current_level': 'HIGH'}"));
        pushEvent(
                EventType.RISK_LEVEL_CHANGE,
                opaque("d"),
                now(),
                json("{'current_level': 'LOW', 'principal': 'DEVICE'}"));
        JsonNode described = new ObjectMapper()
                .valueToTree(new org.yaml.snakeyaml.Yaml().load(Files.readString(Path.of("schemas/asyncapi.yaml"))))
                .path("channels")
                .path(channel);
        JsonNode contract = described.path("messages").path(message);
        ObjectNode payload = Json.parseObject(
                Files.readString(Path.of("schemas", contract.at("/payload/$ref").asText())));

        assertThat(hub.records(described.path("address").asText(), source, 2)).allSatisfy(record -> {
            assertMatchesSchema(payload, new String(record.value(), UTF_8));
            ObjectNode headers = Json.object();
            record.headers().forEach(header -> headers.put(header.key(), new String(header.value(), UTF_8)));
            assertMatchesSchema(
                    contract.has("headers") ? (ObjectNode) contract.get("headers") : Json.object(), headers.toString());
        });
    }

    private static void assertMatchesSchema(ObjectNode schema, String json) {
        assertThat(SCHEMAS.getSchema(schema.put("additionalProperties", false).toString(), InputFormat.JSON)
                        .validate(json, InputFormat.JSON))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"deploy/monitoring/alerts.yaml", "deploy/monitoring/dashboard.json", "docs/reference/metrics.md"
            })
    void everyReferencedMetricExists(String file) throws IOException {
        put(idp.manualSource());
        hub.api(
                        "PUT",
                        "actions/" + source,
                        json("{'type': 'kafka', 'topic': 'unused', 'dry_run': true, 'sources': '%s'}", source))
                .expect(201);
        closeAfterTest(() -> hub.api("DELETE", "actions/" + source, null));
        closeAfterTest(TestReceiver.register(List.of(hub), Json.object()));
        push(idp.revocation()).expect(202);
        hub.push(source, "rubbish").expect(400);
        List<String> named = Pattern.compile("\\b(ssf_hub|jvm|http_server)_\\w+")
                .matcher(Files.readString(Path.of(file)))
                .results()
                .map(MatchResult::group)
                .toList();

        await().untilAsserted(() -> assertThat(hub.anonymous()
                        .accept("text/plain")
                        .get("/q/metrics")
                        .asString()
                        .lines()
                        .map(line -> line.split("[{ ]")[0])
                        .distinct())
                .containsAll(named));
        assertThat(named).hasSizeGreaterThan(8);
    }
}
