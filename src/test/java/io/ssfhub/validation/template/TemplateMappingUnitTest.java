package io.ssfhub.validation.template;

import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.ingest.custom.DryRun;
import io.ssfhub.support.TestClock;
import io.ssfhub.validation.token.VerifiedSet;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a template turns a payload into events, as docs/reference/templates.md describes it. */
class TemplateMappingUnitTest {
    private static final String ISSUER = "https://idp.test";
    private static final Instant ARRIVAL = TestClock.START;
    private static final String ID = "{name: id, externalId: $.id, uniqueId: true}";
    private static final String SUBJECT = "subject: {format: opaque, id: u}";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            String   | 12                          | "12"
            String   | {'a': 1}                    | {"a":1}
            String   | [null, 'a', 'b']            | "a"
            Bool     | ' TRUE '                    | true
            Boolean  | false                       | false
            Int64    | '9223372036854775807'       | 9223372036854775807
            Int64    | 2.0                         | 2
            Double   | '1.50'                      | 1.50
            DateTime | 1767607200                  | "2026-01-05T10:00:00Z"
            DateTime | '2026-01-05T11:00:00+01:00' | "2026-01-05T10:00:00Z"
            Duration | 'PT5M'                      | "PT5M"
            Duration | 300                         | 300
            """)
    void anAttributeIsConvertedToItsType(String type, String sent, String stored) {
        Template template = withAttribute("{name: v, externalId: v, type: " + type + "}");

        assertThat(Json.write(event(template, "'v': " + sent).data().get("v"))).isEqualTo(stored);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Bool     | 'secret'
            Int64    | 'secret'
            Int64    | 1.5
            Int64    | 9223372036854775808
            Double   | '1e1000'
            DateTime | 'secret'
            Duration | true
            """)
    void aValueOfAnotherTypeSkipsTheElementAndIsNotQuoted(String type, String sent) {
        Template template = withAttribute("{name: v, externalId: v, type: " + type + "}");

        assertThat(skipped(template, "'v': " + sent))
                .contains("'v'", "expected " + type)
                .doesNotContain("secret");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            $.items[*].n                  | ['1', '2']
            $.items[?(@.n > 1)].n         | ['2']
            $.items.length()              | ['3']
            $.concat($.kind, $.id)        | ['k1']
            a.b                           | ['dotted']
            $.absent                      |
            $.absent.length()             |
            $.kind.sum()                  |
            $.nothing                     |
            """)
    void aListHasEveryValueThatThePathFinds(String path, String expected) {
        Template template = withAttribute("{name: v, externalId: '" + path + "', list: true}");
        String fields = "'items': [{'n': 1}, {'n': 2}, {'n': null}], 'a.b': 'dotted', 'nothing': null";

        assertThat(event(template, fields).data().get("v")).isEqualTo(expected == null ? null : value(expected));
    }

    @Test
    void anAttributesPushExternalIdTakesPrecedence() {
        Template template = withAttribute("{name: v, externalId: a, pushExternalId: b}");

        assertThat(event(template, "'a': 'A', 'b': 'B'").data()).isEqualTo(json("{'id': '1', 'v': 'B'}"));
    }

    @Test
    void childEntitiesStayInsideTheirParentsData() {
        Template template = TemplateReader.read(yaml("", "") + """
                  File: {parent: k, externalId: $.f, entityAlias: files, attributes: [{name: path, externalId: p}]}
                  Hash: {parent: File, externalId: hash, pushExternalId: $.h, attributes: [{name: v, externalId: v}]}
                """);

        assertThat(event(template, "'f': [{'p': 'a', 'h': {'v': 'x'}}, {'p': 'b'}]")
                        .data())
                .isEqualTo(
                        json("{'id': '1', 'files': [{'path': 'a', 'Hash': [{'v': 'x'}]}, {'path': 'b', 'Hash': []}]}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                           | E                                    | 1
                           | [E, E]                               | 2
            $.events[*]    | {'events': [E, E]}                   | 2
            $.events       | {'events': [E, E]}                   | 2
            $.event        | {'event': E}                         | 1
            $.events[*]    | E                                    | 1
            $.events[*]    | [{'events': [E, E]}, E]              | 3
            $.events[*]    | {'events': []}                       | 0
            $.events[*].e  | [{'events': []}]                     | 0
            $[*]           | [E, E]                               | 2
            $[*]           | E                                    | 1
            $[*].e         | [{'e': E}, {'e': E}]                 | 2
            """)
    void elementsAreFoundInEnvelopesArraysOrAlone(String path, String payload, int count) {
        Template template = withPath(path);

        Template.Result result = apply(template, value(payload.replace("E", "{'kind': 'k', 'id': 1}")));

        assertThat(result.events()).hasSize(count);
        assertThat(result.skipped()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"'text'", "{}", "{'events': null}", "{'kind': 'other'}", "{'events': [{'x': 1}]}"})
    void aPayloadWithoutElementsIsRejected(String payload) {
        Template template = withPath("$.events[*].e");

        assertThatThrownBy(() -> apply(template, value(payload))).isInstanceOf(MalformedException.class);
    }

    @Test
    void unusableElementsAreSkippedByPositionAndTheRestAreKept() {
        Template.Result result = apply(
                withPath("$.events[*]"),
                value("{'events': [null, {'kind': 'x'}, {}, {'kind': 'k'}, {'kind': 'k', 'id': 7}]}"));

        assertThat(result.events())
                .containsExactly(new Template.Extracted(
                        4, "k", "7", new VerifiedSet.Event("k", null, ARRIVAL, json("{'id': '7'}"))));
        assertThat(result.skipped()).extracting(Template.Fault::position).containsExactly(0, 1, 2, 3);
        assertThat(result.skipped())
                .extracting(Template.Fault::cause)
                .satisfiesExactly(
                        cause -> assertThat(cause).contains("JSON null"),
                        cause -> assertThat(cause).contains("$.kind is 'x'"),
                        cause -> assertThat(cause).contains("$.kind is absent"),
                        cause -> assertThat(cause).contains("unique id 'id'"));
    }

    @Test
    void aRequestHasAtMost5000Elements() {
        Template template = withPath(null);
        ArrayNode payload = Json.array().addAll(Collections.nCopies(5000, value("1")));

        assertThat(apply(template, payload).skipped()).hasSize(5000);
        assertThatThrownBy(() -> apply(template, payload.add(1))).hasMessageContaining("at most 5000");
    }

    @Test
    void aUniqueIdHasAtMost1024Characters() {
        String element = "{'kind': 'k', 'id': '%s'}";

        assertThat(apply(withPath(null), json(element, "x".repeat(1024))).events())
                .hasSize(1);
        assertThat(apply(withPath(null), json(element, "x".repeat(1025))).events())
                .isEmpty();
    }

    @Test
    void anEventsDataHasAtMost256KiB() {
        Template template = withAttribute("{name: v, externalId: v}");

        assertThat(event(template, "'v': '" + "x".repeat(255 * 1024) + "'")).isNotNull();
        assertThat(skipped(template, "'v': '" + "x".repeat(256 * 1024) + "'")).contains("262144");
    }

    @ParameterizedTest
    @CsvSource({
        "a@example.com, email:a@example.com",
        "A <a@example.com>, email:a@example.com",
        "alice, opaque:https://idp.test#alice",
        "' ',"
    })
    void anAttributeNamedSubjectIsTheSubject(String sent, String key) {
        Subject subject = event(withAttribute("{name: subject, externalId: s}"), "'s': '" + sent + "'")
                .subject();

        assertThat(subject == null ? null : subject.key(ISSUER)).isEqualTo(key);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {format: iss_sub, sub: $.u}           | {'format': 'iss_sub', 'iss': 'https://idp.test', 'sub': 'alice'}
            {format: iss_sub, iss: i, sub: $.u}   | {'format': 'iss_sub', 'iss': 'i', 'sub': 'alice'}
            [{format: email, email: $.u}, {format: email, email: $.mail}] | {'format': 'email', 'email': 'a@b'}
            [{format: opaque, id: $.u}, {format: email, email: $.mail}]   | {'format': 'opaque', 'id': 'alice'}
            {format: aliases, identifiers: [{format: opaque, id: $.x}, {format: opaque, id: $.u}]} \
                    | {'format': 'aliases', 'identifiers': [{'format': 'opaque', 'id': 'alice'}]}
            {format: aliases, identifiers: [{format: opaque, id: $.x}]}                 |
            {user: {format: opaque, id: $.u}, session: {format: opaque, id: $.blank}}   |
            """)
    void theFirstCompleteSubjectIsUsed(String mapping, String expected) {
        Subject subject = event(withSignal("subject: " + mapping), "'u': 'alice', 'mail': 'a@b', 'blank': ' '")
                .subject();

        assertThat(subject == null ? null : subject.json()).isEqualTo(expected == null ? null : json(expected));
    }

    @Test
    void aSignalNeedsASubject() {
        Template template = withSignal("type: session-revoked, subject: {format: opaque, id: $.u}");

        assertThat(skipped(template, "'other': 1")).startsWith("signal.subject");
    }

    @Test
    void aSignalAppliesOnlyWhenItsConditionHolds() {
        Template template = withSignal(
                SUBJECT + ", type: credential-change, data: {change_type: update}, when: '$[?(@.ok == true)]'");

        assertThat(event(template, "'ok': true"))
                .extracting(VerifiedSet.Event::type, VerifiedSet.Event::data)
                .containsExactly(EventType.CREDENTIAL_CHANGE.uri(), json("{'id': '1', 'change_type': 'update'}"));
        assertThat(event(template, "'ok': false"))
                .extracting(VerifiedSet.Event::type, VerifiedSet.Event::data)
                .containsExactly("k", json("{'id': '1'}"));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            1767600000,  2026-01-05T08:00:00Z, 0
            null,        2026-01-05T10:00:00Z, 0
            "yesterday", 2026-01-05T10:00:00Z, 1
            46027,       2026-01-05T10:00:00Z, 1
            20260104,    2026-01-04T00:00:00Z, 0
            """)
    void theTimeDefaultsToTheTimeOfArrival(String sent, Instant expected, int warnings) {
        Template.Result result = apply(withSignal("time: $.at"), element("'at': " + sent));

        assertThat(result.events().get(0).event().occurredAt()).isEqualTo(expected);
        assertThat(result.warnings()).hasSize(warnings);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            level: medium                                  | high            | MEDIUM
            level: $.s                                     | Low             | LOW
            level: $.s, levels: {Critical: high}           | CRITICAL        | HIGH
            level: $.s, levels: {low: none}                | low             | NONE
            level: $.s, levelPattern: 'level=(\\w+)'       | a=1, level=HIGH | HIGH
            """)
    void theRiskLevelIsTranslated(String mapping, String sent, String level) {
        Template template = withSignal(SUBJECT + ", type: risk-level-change, " + mapping);

        assertThat(event(template, "'s': '" + sent + "'")
                        .data()
                        .get("current_level")
                        .asText())
                .isEqualTo(level);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'detectedAt': 1767600000 | there is no field 'detectedat' (did you mean 'detectedAt'?)
            'detectedat': 20260104   | a date alone is read as 2026-01-04T00:00:00Z
            """)
    void aDryRunWarnsOfAMissingTimeOrADateAlone(String fields, String warning) {
        JsonNode result = DryRun.of(withSignal("time: $.detectedat"), ISSUER, element(fields), ARRIVAL)
                .json();

        assertThat(result.at("/warnings/0/cause").asText()).contains(warning);
    }

    @Test
    void aSignalIsKeptWithoutAnAttributeOfTheWrongTypeUnlessThatIsItsSubject() {
        String signal = "signal: {type: session-revoked, " + SUBJECT + "}";
        Template template = TemplateReader.read(yaml("{name: score, externalId: v, type: Int64}", signal));

        assertThat(event(template, "'v': 'n/a'").data()).isEqualTo(json("{'id': '1'}"));
        assertThat(apply(template, element("'v': 7.5")).warnings())
                .singleElement()
                .satisfies(warning -> assertThat(warning.cause()).contains("'score': expected Int64", "is kept"));
        assertThat(skipped(
                        TemplateReader.read(yaml("{name: subject, externalId: v, type: Int64}", signal)), "'v': 'x'"))
                .contains("'subject': expected Int64");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'level': 'purple'} | found 'purple' at $.risk.level
            {'level': 'a@b.c'}  | found other text at $.risk.level
            {'level': null}     | found an empty value at $.risk.level
            {'Level': 'high'}   | there is no field 'level' (did you mean 'Level'?)
            {}                  | there is no field 'level'
            """)
    void theMessageSaysWhatWasFoundInPlaceOfALevel(String risk, String message) {
        Template template = withSignal(SUBJECT + ", type: risk-level-change, level: $.risk.level");

        assertThat(skipped(template, "'risk': " + risk)).endsWith(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"high", "level=", "level=purple"})
    void anUnknownRiskLevelSkipsTheElement(String sent) {
        Template template =
                withSignal(SUBJECT + ", type: risk-level-change, level: $.s, levelPattern: 'level=(\\w+)?'");

        assertThat(skipped(template, "'s': '" + sent + "'")).startsWith("signal.level");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            type: verification, subject: {format: opaque, id: u}        | signal.type
            type: session-revoked                                       | signal.subject
            type: risk-level-change, subject: {format: opaque, id: u}   | signal.level
            subject: {format: email}                                    | signal.subject
            level: purple                                               | signal.level
            level: $.s, levelPattern: 'no group'                        | signal.levelPattern
            level: $.s, levelPattern: '('                               | signal.levelPattern
            time: '$.a b'                                               | signal.time
            colour: red                                                 | signal.colour
            """)
    void anInvalidSignalIsRejectedWithItsPath(String signal, String path) {
        assertThatThrownBy(() -> withSignal(signal))
                .isInstanceOf(MalformedException.class)
                .hasMessageStartingWith("entities.Event." + path);
    }

    @Test
    void anAttributeNamedSubjectIsEnoughForASignal() {
        Template template =
                TemplateReader.read(yaml("{name: subject, externalId: s}", "signal: {type: session-revoked}"));

        assertThat(event(template, "'s': 'a@b'"))
                .extracting(VerifiedSet.Event::type, event -> event.subject().json())
                .containsExactly(EventType.SESSION_REVOKED.uri(), email("a@b"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {name: id, externalId: other}                     | same name
            {name: v, externalId: v, uniqueId: true}          | exactly one
            {name: v}                                         | attributes[1].externalId
            {externalId: v}                                   | attributes[1].name
            """)
    void anInvalidAttributeIsRejected(String attribute, String message) {
        assertThatThrownBy(() -> withAttribute(attribute))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            `ssfHub: {status: 201}`                                  | ssfHub.status
            `pushEventsPath: events`                                 | pushEventsPath
            `  Child: {parent: k, externalId: c, signal: {time: t}}` | entities.Child.signal
            `  Child: {parent: k}`                                   | the children
            `  Child: {parent: Child, externalId: c}`                | entities.Child.parent
            `  Other: {pushExternalId: kind}`                        | the event type
            `  Other: {externalId: o, attributes: [{name: i, externalId: i, uniqueId: true}]}` | Other.pushExternalId
            `  Other: {externalId: o, attributes: [{name: i, externalId: i, uniqueId: true, list: true}]}` | exactly one
            """)
    void anInvalidTemplateIsRejected(String addedLine, String message) {
        assertThatThrownBy(() -> TemplateReader.read(yaml("", "") + addedLine))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource({"'entities: {}', entities", "'[a, b]', YAML mapping", "okta-event-hook, okta-event-hooks"})
    void textThatIsNotATemplateIsRejected(String text, String message) {
        assertThatThrownBy(() -> TemplateReader.read(text))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(message);
    }

    @Test
    void childEntitiesAreNestedAtMostEightDeep() {
        String eightDeep = yaml("", "") + "  C1: {parent: k, externalId: c1}\n"
                + IntStream.rangeClosed(2, 8)
                        .mapToObj(depth -> "  C%d: {parent: C%d, externalId: c%d}%n".formatted(depth, depth - 1, depth))
                        .collect(Collectors.joining());

        assertThat(TemplateReader.read(eightDeep)).isNotNull();
        assertThatThrownBy(() -> TemplateReader.read(eightDeep + "  C9: {parent: C8, externalId: c9}"))
                .hasMessageStartingWith("entities.C9.parent");
    }

    @Test
    void theResponseIs202UnlessTheTemplateSaysOtherwise() {
        assertThat(List.of(
                        withPath(null),
                        TemplateReader.read(yaml("", "") + "ssfHub: {status: 204}"),
                        TemplateReader.read(" Okta-Event-Hooks "),
                        TemplateReader.read("entra-event-grid")))
                .extracting(Template::successStatus, Template::supportsEventGrid)
                .containsExactly(tuple(202, false), tuple(204, false), tuple(200, false), tuple(200, true));
    }

    /** A template with one entity, which matches the elements whose {@code kind} is {@code k}. */
    private static String yaml(String attribute, String signal) {
        return """
                entities:
                  Event:
                    externalId: k
                    pushExternalId: $.kind
                    attributes: [%s, %s]
                    %s
                """.formatted(ID, attribute, signal);
    }

    private static Template withAttribute(String attribute) {
        return TemplateReader.read(yaml(attribute, ""));
    }

    private static Template withSignal(String fields) {
        return TemplateReader.read(yaml("", "signal: {" + fields + "}"));
    }

    private static Template withPath(String path) {
        return TemplateReader.read(yaml("", "") + (path == null ? "" : "pushEventsPath: " + path));
    }

    private static JsonNode element(String fields) {
        return value("{'kind': 'k', 'id': '1', " + fields + "}");
    }

    private static Template.Result apply(Template template, JsonNode payload) {
        return template.apply(payload, ISSUER, ARRIVAL);
    }

    private static VerifiedSet.Event event(Template template, String fields) {
        Template.Result result = apply(template, element(fields));
        assertThat(result.skipped()).isEmpty();
        assertThat(result.events()).hasSize(1);
        return result.events().get(0).event();
    }

    private static String skipped(Template template, String fields) {
        Template.Result result = apply(template, element(fields));
        assertThat(result.events()).isEmpty();
        assertThat(result.skipped()).hasSize(1);
        return result.skipped().get(0).cause();
    }
}
