package io.ssfhub.action.connector;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.action.rule.Action;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.registry.SettingsRequest;
import io.ssfhub.support.MockTarget;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WebhookTemplateUnitTest {
    private static final String URL = "https://tickets.example.com/in/hunter2";
    private static final List<String> FRAGMENTS = List.of(
            "\"",
            "\\",
            "{{",
            "}}",
            "{{ id }}",
            "$",
            "$.data",
            ".",
            "[",
            "]",
            "*",
            "?(@",
            ")",
            "json ",
            "\r\n",
            "\0",
            "é",
            "😀",
            ",",
            ":",
            "%",
            " ",
            "a");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {{ type_name }}: {{$.data.n}}  | "urn:own: 7"
            {{ $.data.n }}                 | "7"
            {{ json $.data.n }}            | 7
            {{ $.data.tags }}              | "a, b"
            {{ json $.data.tags }}         | ["a","b"]
            {{ $.data.reason }}            | "{\\"en\\":\\"why\\"}"
            {{ $.data.reason.* }}          | "why"
            ({{ $.data.absent }}{{ txn }}) | "()"
            {{ json $.data.absent }}       | null
            {{ $..set }}                   | ""
            """)
    void aValueIsTextUnlessThePlaceholderAsksForJson(String text, String expected) {
        ObjectNode data = json("{'n': 7, 'tags': ['a', 'b'], 'reason': {'en': 'why'}}");

        assertThat(render(URL, Json.object().put("body", "[1, false, \"" + text + "\"]"), data)
                        .body())
                .isEqualTo("[1,false," + expected + "]");
    }

    @Test
    void anyTextStaysOneStringInTheBodyAndVisibleAsciiInAHeader() {
        Random random = new Random(17);
        ObjectNode settings = json("{'headers': {'X-Why': '{{ $.data.why }}'}, 'body': {'text': '{{ $.data.why }}'}}");
        for (int i = 0; i < 500; i++) {
            String why = randomText(random);

            OutboundRequest request = render(URL, settings, Json.object().put("why", why));

            assertThat(Json.parseObject(request.body())).isEqualTo(Json.object().put("text", why));
            assertThat(request.headers().get("X-Why")).matches("[!-~]*");
        }
    }

    @Test
    void anyTemplateIsEitherRejectedByItsFieldOrRendersJson() {
        Random random = new Random(18);
        int rendered = 0;
        for (int i = 0; i < 3000; i++) {
            ObjectNode settings = Json.object();
            settings.putObject("body").put("text", i % 2 == 0 ? randomText(random) : "{{$" + randomText(random) + "}}");
            try {
                assertThat(Json.parseObject(render(URL, settings, json("{'a': [1]}"))
                                        .body())
                                .has("text"))
                        .isTrue();
                rendered++;
            } catch (InvalidFieldException e) {
                assertThat(e.field()).isEqualTo("body");
            }
        }
        assertThat(rendered).isBetween(500, 2900);
    }

    @Test
    void aLongValueIsShortenedBetweenCharacters() {
        ObjectNode data = Json.object().put("why", "😀".repeat(5000));

        assertThat(text(URL, json("{'body': {'text': '{{ $.data.why }}'}}"), data))
                .isEqualTo("😀".repeat(2997) + "...");
    }

    @Test
    void valuesAreEscapedForSlackByItsHostAndTheOperatorsMarkupIsNot() {
        ObjectNode settings = json("{'body': {'text': '<!here> {{ $.data.why }}'}}");
        ObjectNode data = Json.object().put("why", "<!channel> & @here\n'al@example.com'");

        assertThat(text("https://hooks.slack.com/services/x", settings, data))
                .isEqualTo("<!here> &lt;!channel&gt; &amp; @" + Character.toString(0x200B)
                        + "here\\u000a'al@example.com'");
        assertThat(text(URL, settings.put("escape", "html"), data))
                .isEqualTo("<!here> &lt;!channel&gt; &amp; @here\n&#39;al@example.com&#39;");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'body': {'a': ['hunter2 {{ id']}}                | body: at '/a/0': the {{ at character 9 is not closed
            {'body': {'a': '{{ id hunter2 {{ id }}'}}         | is not closed
            {'body': {'a': '{{ subjct_key }}'}}               | did you mean subject_key
            {'body': {'a': '{{ $.dta.x }}'}}                  | did you mean data
            {'body': {'a': '{{ set }}'}}                      | 'set': unknown field
            {'body': {'a': '{{ }}'}}                          | unknown field
            {'body': {'a': '{{ subject.email }}'}}            | '$.subject.email'
            {'body': {'a': '{{ $.data[ }}'}}                  | JSONPath
            {'body': {'a': 'hunter2 {{ json data }}'}}        | must be the whole string
            {'body': {'a': '{{ json data }}'}, 'escape': 'slack'} | cannot be escaped for slack
            {'body': {'{{ id }}': 'a'}}                       | a field's name
            {'body': {'unfurl': 'false'}}                     | at '/unfurl': this may be meant as text
            {'body': '[{{ id }}]'}                            | a placeholder goes inside quotes
            {'body': 'hunter2'}                               | body: is not valid JSON
            {'body': '********'}                              | its mask
            {'body': {}, 'method': 'get'}                     | with the method GET
            {'body': {}, 'escape': 'xml'}                     | slack
            {'body': {}, 'old_secret': 'hunter2'}             | secret: is missing
            {'escape': 'slack'}                               | applies to a body
            {'method': 'CONNECT'}                             | PATCH
            {'headers': ['a']}                                | found a list
            {'headers': {'Key: hunter2': 'a'}}                | a header's name
            {'headers': {'host': 'a'}}                        | headers.host: is a header that only the hub
            {'headers': {'A': null}}                          | headers.A: is missing
            {'headers': {'A': 'hunter2\\r\\nB: c'}}             | line break
            {'headers': {'A': 'é'}}                           | ASCII
            {'headers': {'A': 'a', 'a': 'b'}}                 | twice
            {'headers': {'A': '{{ json data }}'}}             | a header is text
            {'headers': {'Authorization': 'a'}, 'authorization': 'b'} | beside
            {'method': 'PUT', 'url': 'https://a.example/{{id}}'}      | url: cannot have a placeholder
            """)
    void aBadTemplateIsRejectedWithItsCauseAndWithoutItsSecrets(String change, String cause) {
        assertThatThrownBy(() -> fromRequest("a", webhook().setAll(json(change)), null))
                .isInstanceOf(InvalidFieldException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void masksRestoreTheSecretsUnlessThatWouldShowOrRedirectThem() {
        Action stored = fromRequest(
                "a", webhook().setAll(json("{'headers': {'X-Key': 'hunter2'}, 'body': {'key': 'hunter2'}}")), null);
        ObjectNode shown = stored.maskedSettings();
        assertThat(shown.toString())
                .contains("https://tickets.example.com/********", "X-Key")
                .doesNotContain("hunter2");

        assertThat(Json.parseObject(
                        fromRequest("a", shown, stored).settingsJson().value()))
                .isEqualTo(Json.parseObject(stored.settingsJson().value()));
        assertThatThrownBy(() -> fromRequest("a", shown.deepCopy().put("url", "https://b.example/in"), stored))
                .hasMessageContaining("enter the secret again");
        ObjectNode plain =
                shown.deepCopy().put("secret", MockTarget.WEBHOOK_SECRET).remove(List.of("headers", "body"));
        assertThatThrownBy(() -> fromRequest("a", plain, stored)).hasMessageContaining("found its mask");
    }

    private static ObjectNode webhook() {
        return json("{'type': 'webhook', 'url': '%s'}", URL);
    }

    private static String randomText(Random random) {
        return random.ints(random.nextInt(6), 0, FRAGMENTS.size())
                .mapToObj(FRAGMENTS::get)
                .collect(Collectors.joining());
    }

    private static String text(String url, ObjectNode settings, ObjectNode data) {
        return Json.parseObject(render(url, settings, data).body()).get("text").textValue();
    }

    private static OutboundRequest render(String url, ObjectNode settings, ObjectNode data) {
        ObjectNode event = json("{'id': '1', 'type': 'urn:own', 'txn': null, 'set': 'eyJ'}")
                .set("data", data);
        return WebhookTemplate.read(Fields.ofJson(settings), URI.create(url))
                .render(Placeholder.values(event, new UUID(0, 0)), "{}");
    }

    private static Action fromRequest(String name, ObjectNode body, Action stored) {
        return Action.read(name, SettingsRequest.read(body, Map.of(), stored).fields());
    }
}
