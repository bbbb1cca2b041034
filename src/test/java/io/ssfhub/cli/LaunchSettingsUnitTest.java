package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LaunchSettingsUnitTest {
    private static final String OIDC = "hub.oidc: {issuer: 'https://a.test', roles: {admin: a},"
            + " console: {client-id: c, client-secret: hunter2, max-age: %s}}";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hub.retention                | 30    | write 30d for days, or 30s for seconds
            hub.retention                | +030  | write 30d for days, or 30s for seconds
            hub.retention                | "30 " | write 30d for days, or 30s for seconds
            hub.check.sign-in-life       | 999   | write 999d for days, or 999s for seconds
            hub.deliveries.retry-for     | 1     | write 1d for days, or 1s for seconds
            hub.deliveries.longest-delay | 2     | write 2h for hours, or 2s for seconds
            hub.keys.overlap             | 48    | write 48h for hours, or 48s for seconds
            """)
    void aSmallNumberNeedsAUnitWhereTheDefaultIsInHoursOrDays(String name, String value, String fix) {
        assertThatThrownBy(() -> check(name + ": " + value))
                .isInstanceOf(StartupException.class)
                .hasMessageStartingWith(name + ": ")
                .hasMessageEndingWith(fix);
    }

    @Test
    void theRuleAlsoCoversVariablesAndSections() {
        assertThatThrownBy(() -> check("hub.retention: 30d", Map.of("HUB_RETENTION", "30")))
                .hasMessageStartingWith("HUB_RETENTION: 30 has no unit");
        assertThatThrownBy(() -> check(OIDC.formatted("8")))
                .hasMessageContaining("hub.oidc.console.max-age: 8 has no unit; write 8h for hours");
    }

    @ParameterizedTest
    @CsvSource({
        "hub.retention, 1000, 1000s",
        "hub.retention, 2592000, 30d",
        "hub.clock-skew, 30, 30s",
        "hub.check.risk-life, 7, 7s"
    })
    void anyOtherNumberIsSecondsWithAWarning(String name, String value, String understood) throws IOException {
        LaunchSettings settings = check(name + ": " + value);

        assertThat(settings.describe().path(name).asText()).isEqualTo(understood);
        assertThat(settings.warnings())
                .containsExactly(name + ": " + value + " has no unit, and is read as seconds; write " + understood
                        + " if that is what you mean");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"hub.retention: 0", "hub.retention: 30s", "hub.poll.max-events: 30", "hub.topics.create: No"})
    void aClearValueGivesNoWarning(String yaml) throws IOException {
        assertThat(check(yaml).warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            `# nothing`                                                       | hub.yaml has no settings
            hub.check.observe-sessions: ture                                  | 'ture' is read as false
            {hub.retention: 1d, hub: {retention: 2d}}                         | hub.retention is given twice
            hub.sources.a: {issuer: "https://a.test", audience: a, clock-margin: 5} | a.clock-margin: 5 has no unit
            hub.token-issuers.a: {issuer: "https://a.test", audience: a, leeway: 5} | a.leeway: 5 has no unit
            """)
    void aDoubtfulFileGivesOneWarning(String yaml, String warning) throws IOException {
        assertThat(check(yaml).warnings()).singleElement().asString().contains(warning);
    }

    @Test
    void describesEverySettingWithItsEffectiveValue() throws IOException {
        ObjectNode described = check(
                        "{hub: {clock-skew: 120S, poll.max-events: 050, topics.create: off, outbound.no-proxy: [a, b]},"
                                + " kafka.linger.ms: 5}",
                        Map.of("KAFKA_LINGER_MS", "7", "KAFKA_CLIENT_RACK", "r", "QUARKUS_HTTP_PORT", "81"))
                .describe();

        assertThat(described.propertyStream().map(Map.Entry::getKey)).containsAll(LaunchSettings.names());
        ObjectNode expected = json("""
                {'hub.clock-skew': '2m', 'hub.poll.max-events': 50, 'hub.topics.create': false, 'hub.retention': '30d',
                 'hub.outbound.no-proxy': 'a,b', 'hub.traces.ratio': 1.0, 'hub.public-url': null,
                 'hub.secret-key': null, 'kafka.linger.ms': '7', 'kafka.client.rack': 'r', 'QUARKUS_HTTP_PORT': '81'}
                """);
        expected.forEachEntry(
                (name, value) -> assertThat(described.get(name)).as(name).hasToString(value.toString()));
    }

    @Test
    void notesEachSectionAsItWasReadWithoutSecrets() throws IOException {
        ConfigFile file = read(OIDC.formatted("7200") + """

                hub.effects: {recovery-activated: STALE}
                hub.token-issuers.a: {issuer: "https://a.test", audience: a}
                hub.policies.p: {max-risk: Low}
                """);

        ConfigSections.check(file);

        assertThat(file.notes().sections()).isEqualTo(json("""
                {'hub.effects': {'recovery-activated': 'stale'},
                 'hub.token-issuers': {'a': {'issuer': 'https://a.test', 'audience': 'a'}},
                 'hub.policies': {'p': {'max_risk': 'low'}},
                 'hub.oidc': {'issuer': 'https://a.test', 'roles': {'admin': 'a'},
                  'console': {'client_id': 'c', 'client_secret': '********', 'max_age': '2h'}}}"""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hub.admin-token                     | hunter2                             | ********
            hub.keys.signing-key                | hunter2                             | ********
            hub.some-new.password               | hunter2                             | ********
            kafka.sasl.jaas.config              | hunter2                             | ********
            kafka.basic.auth.user.info          | me:hunter2                          | ********
            QUARKUS_OTEL_EXPORTER_OTLP_HEADERS  | a=hunter2                           | ********
            hub.database-url                    | postgresql://me:hun@ter/2@db/x      | postgresql://********@db/x
            hub.database-url                    | postgresql://db/x?password=hunter2  | postgresql://db/x?********
            hub.database-url                    | postgresql://db/x?password=hun@ter2 | ********
            hub.database-url                    | host=db password=hunter2            | ********
            hub.database-url                    | host=db password=hun@ter2           | ********
            hub.database-url                    | host=db password=h://un@ter2        | ********
            hub.outbound.proxy                  | me:hunter2@proxy:3128               | ********@proxy:3128
            kafka.bootstrap.servers             | a:9092,b:9092                       | a:9092,b:9092
            """)
    void secretsAreMaskedByTheFormOfTheNameOrValue(String name, String value, String shown) {
        assertThat(SettingMasks.mask(name, value)).isEqualTo(shown);
    }

    private LaunchSettings check(String yaml) throws IOException {
        return check(yaml, Map.of());
    }

    private LaunchSettings check(String yaml, Map<String, String> environment) throws IOException {
        ConfigFile file = read(yaml);
        LaunchSettings settings = new LaunchSettings(environment, file);
        settings.checkWithPlaceholders();
        ConfigSections.check(file);
        return settings;
    }

    private ConfigFile read(String yaml) throws IOException {
        return ConfigFile.read(Files.writeString(folder.resolve("hub.yaml"), yaml), Map.of());
    }
}
