package io.ssfhub.validation.template;

import static io.ssfhub.support.TestJson.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Yaml;
import io.ssfhub.support.Mutations;
import io.ssfhub.validation.token.VerifiedSet;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TemplateUnitTest {
    private static final Instant ARRIVAL = Instant.parse("2026-01-05T10:00:00Z");

    private final Random random = new Random(1);

    private static String text() throws IOException {
        return Files.readString(Path.of("src/test/resources/edr-template.yaml"));
    }

    private ObjectNode element() {
        return json(
                "{'kind': '%s', 'id': 'e%d', 'user': {'mail': 'u%d@example.com'}, 'tries': 2, 'at': 1767600000,"
                        + " 'device': 'd', 'severity': 'critical', 'hosts': [{'name': 'h'}]}",
                Mutations.pick(List.of("login", "stolen", "detection"), random),
                random.nextInt(1000),
                random.nextInt(9));
    }

    private static List<VerifiedSet.Event> events(Template template, JsonNode payload) {
        return template.apply(payload, "https://i.example", ARRIVAL).events().stream()
                .map(Template.Extracted::event)
                .toList();
    }

    @Test
    void aBatchGivesWhatItsElementsGiveOneByOneAndAccountsForEach() throws IOException {
        Template template = TemplateReader.read(text());
        for (int round = 0; round < 300; round++) {
            List<ObjectNode> elements = Stream.generate(
                            () -> random.nextBoolean() ? element() : Mutations.of(element(), random))
                    .limit(1 + random.nextInt(8))
                    .toList();
            ObjectNode envelope = Json.object();
            envelope.putObject("body").putArray("events").addAll(elements);

            Template.Result result = template.apply(envelope, "https://i.example", ARRIVAL);

            assertThat(events(template, envelope))
                    .isEqualTo(elements.stream()
                            .flatMap(one -> events(template, Json.array().add(one)).stream())
                            .toList());
            assertThat(Stream.concat(
                            result.events().stream().map(Template.Extracted::position),
                            result.skipped().stream().map(Template.Fault::position)))
                    .containsExactlyInAnyOrderElementsOf(
                            IntStream.range(0, elements.size()).boxed().toList());
        }
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aMappingThatMergesItselfIsRejected() {
        assertThatThrownBy(() -> TemplateReader.read("entities: &all {<<: *all}"))
                .hasMessage("line 1: an alias refers to itself");
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aDamagedTemplateIsRefusedWithACauseOrWorks() throws IOException {
        ObjectNode tree = (ObjectNode) Yaml.parse(text().getBytes(UTF_8), scalar -> scalar);
        int refused = 0;
        for (int round = 0; round < 1500; round++) {
            byte[] damaged = round % 2 == 0
                    ? Mutations.of(text().getBytes(UTF_8), random)
                    : Json.bytes(Mutations.of(tree, random));
            try {
                TemplateReader.read(damaged).apply(Json.array().add(element()), "https://i.example", ARRIVAL);
            } catch (MalformedException e) {
                assertThat(e.getMessage()).isNotBlank().matches(Text::isPrintable);
                refused++;
            }
        }
        assertThat(refused).isBetween(300, 1400);
    }

    @Test
    void aSmallTemplateCannotBuildAHugeOne() {
        String layers = IntStream.range(0, 80)
                .mapToObj(i -> "  e%d: {parent: l%d, externalId: l%d}%n".formatted(i, i / 10, i / 10 + 1))
                .collect(Collectors.joining());
        String root =
                "  root: {externalId: l0, pushExternalId: k, attributes: [{name: id, externalId: id, uniqueId: true}]}";

        assertThatThrownBy(() -> TemplateReader.read("entities:\n" + layers + root))
                .hasMessageContaining("at most 2000");
    }

    static Stream<Named<byte[]>> asPeopleSaveIt() throws IOException {
        return Stream.of(
                Named.of("byte-order mark", ("\uFEFF" + text()).getBytes(UTF_8)),
                Named.of("UTF-16", text().getBytes(StandardCharsets.UTF_16)),
                Named.of(
                        "Windows line ends and stray spaces",
                        text().replace("\n", "  \r\n").getBytes(UTF_8)),
                Named.of(
                        "other letter case",
                        text().replace("Int64", "INT64")
                                .replace("true", "True")
                                .replace("session-revoked", "Session-Revoked")
                                .getBytes(UTF_8)));
    }

    @ParameterizedTest
    @MethodSource("asPeopleSaveIt")
    void givesTheSameResult(byte[] saved) throws IOException {
        JsonNode payload =
                Json.array().addAll(Stream.generate(this::element).limit(9).toList());

        assertThat(events(TemplateReader.read(saved), payload))
                .hasSize(9)
                .isEqualTo(events(TemplateReader.read(text()), payload));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            pushEventsPath          | pusheventspath   | did you mean pushEventsPath?
            uniqueId: true          | uniqueID: true   | entities.Login.attributes[0].uniqueID: unknown field
            uniqueId: true          | indexed: true    | exactly one with uniqueId
            type: Int64             | type: Integer    | String, Bool
            $.body.events[*]        | $.body.events[   | is no JSONPath
            parent: login           | parent: logon    | entities.Host.parent: expected the externalId
            type: session-revoked   | type: revoked    | entities.Stolen.signal.type: expected
            critical: high          | critical: severe | none, low, medium, high
            format: opaque          | format: email    | subject
            """)
    void namesWhatIsWrong(String right, String wrong, String message) {
        assertThatThrownBy(() -> TemplateReader.read(text().replace(right, wrong)))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(message);
    }
}
