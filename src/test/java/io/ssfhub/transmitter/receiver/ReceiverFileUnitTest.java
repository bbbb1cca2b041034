package io.ssfhub.transmitter.receiver;

import static io.ssfhub.support.TestJson.REVOKED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ssfhub.cli.ConfigSections;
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

class ReceiverFileUnitTest {
    private static final Map<String, String> ENVIRONMENT = Map.of("TOKEN", "a-token-of-more-than-twenty-characters");

    @TempDir
    Path folder;

    private ConfigFile file(String receivers) throws IOException {
        return ConfigFile.read(
                Files.writeString(folder.resolve("hub.yaml"), "hub:\n  receivers: " + receivers), ENVIRONMENT);
    }

    @Test
    void checkConfigShowsAReceiverWithoutItsToken() throws IOException {
        ConfigFile file = file("{crm: {audience: a, token: '${TOKEN}', max-streams: 2, events: session_revoked}}");

        Receiver receiver = ReceiverRegistry.declaredIn(file).get("crm");

        assertThat(receiver.limits().streams()).isEqualTo(2);
        assertThat(receiver.eventsSupported()).containsExactly(REVOKED);
        assertThat(receiver.hasGeneratedToken()).isFalse();
        assertThat(file.notes().sections().toString()).contains("crm").doesNotContain(ENVIRONMENT.get("TOKEN"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {a: {audience: a, token: short}}                                            | a.token: expected 20
        {a: {audience: a, token: '${TOKEN}'}, b: {audience: b, token: '${TOKEN}'}}  | b.token: is that of the receiver a
        {a: {audience: a, token: '${TOKEN}', oauth: {issuer: 'https://i.example'}}} | a.token: cannot be given beside
        {a: {audience: a, oauth: {issuer: 'https://i.example'}}}                    | a.oauth.client-id: is missing
        {a: {audience: a, source: okta}}                                            | did you mean sources
        """)
    void checkConfigNamesTheInvalidField(String receivers, String message) throws IOException {
        ConfigFile file = file(receivers);

        assertThatThrownBy(() -> ConfigSections.check(file))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(message);
    }
}
