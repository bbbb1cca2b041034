package io.ssfhub.platform.httpclient;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.config.Fields;
import java.net.URI;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** These URLs are only parsed. Nothing looks them up or connects to them. */
class UntrustedUrlsUnitTest {
    private static URI parse(String url, String settings) {
        return UntrustedUrls.parse(url, new NetworkPolicyReader(Fields.ofJson(json(settings))).policy());
    }

    @ParameterizedTest
    @CsvSource({
        "https://10.1.2.3/, private", "https://169.254.1.1/, link-local", "https://localhost/, loopback",
        "https://[::ffff:127.0.0.1]/, loopback", "https://0.0.0.0/, loopback", "https://2130706433/, usual form",
        "http://receiver.example/, https", "https://user:secret@receiver.example/, password",
                "ftp://receiver.example/, https"
    })
    void rejectsWhatTheGuardWouldBlock(String url, String cause) {
        assertThatThrownBy(() -> parse(url, "{}"))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void acceptsNamesAndWhatTheOperatorAllows() {
        assertThat(parse("https://receiver.example/in", "{}")).hasHost("receiver.example");
        assertThat(parse("http://10.1.2.3/", "{'allow_private_addresses': true, 'allow_http': true}"))
                .hasHost("10.1.2.3");
    }
}
