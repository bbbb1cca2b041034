package io.ssfhub.cli.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HubAccessUnitTest {
    private static final String SAVED_URL = "https://hub.example.com/ssf";
    private static final String LOCAL_URL = "http://127.0.0.1:8080";

    @TempDir
    Path folder;

    private final Map<String, String> environment = new HashMap<>();

    @BeforeEach
    void logIn() {
        environment.put("XDG_CONFIG_HOME", folder.toString());
        LoginFile.of(environment).write(HubUrl.parse(SAVED_URL, "test"), BearerToken.of("saved", "test"));
    }

    private String resolve(String urlOption, Path tokenFile) {
        HubAccess access = new HubAccess(urlOption, tokenFile, environment, folder.resolve("admin-token"));
        return access.url() + " " + access.tokenFor(access.url()).secret().value();
    }

    @Test
    void everyOtherApiTokenComesBeforeTheSavedLoginAndDoesNotGoToItsUrl() throws IOException {
        assertThat(resolve(null, null)).isEqualTo(SAVED_URL + " saved");
        Files.writeString(folder.resolve("admin-token"), "generated\n");
        assertThat(resolve(null, null)).isEqualTo(LOCAL_URL + " generated");
        environment.putAll(Map.of("HUB_ADMIN_TOKEN", "admin", "HUB_TOKEN", " "));
        assertThat(resolve(null, null)).isEqualTo(LOCAL_URL + " admin");
        environment.put("HUB_TOKEN", "own");
        assertThat(resolve(null, null)).isEqualTo(LOCAL_URL + " own");
        environment.put("HUB_URL", "https://a.example/");
        assertThat(resolve(null, Files.writeString(folder.resolve("file"), "given")))
                .isEqualTo("https://a.example given");
        assertThat(resolve("https://b.example", null)).isEqualTo("https://b.example own");
    }

    @ParameterizedTest
    @ValueSource(strings = {"https://hub.example.com/ssf/", "https://HUB.example.com:443/ssf"})
    void savedApiTokenGoesToAnotherSpellingOfItsUrl(String url) {
        assertThat(resolve(url, null)).endsWith(" saved");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://hub.example.com/ssf",
                "https://hub.example.com",
                "https://hub.example.com:8443/ssf",
                "https://hub.example.com.other.example/ssf"
            })
    void savedApiTokenGoesToNoOtherUrl(String url) {
        assertThatThrownBy(() -> resolve(url, null)).hasMessageContaining("only for " + SAVED_URL);
        environment.put("HUB_URL", url);
        assertThatThrownBy(() -> resolve(null, null)).hasMessageContaining("only for " + SAVED_URL);
    }

    @Test
    void onlyTheOwnerCanReadTheLogin() throws IOException {
        Path file = folder.resolve("ssf-hub/login.json");

        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThat(LoginFile.of(environment).delete()).isTrue();
        assertThat(file.getParent()).isEmptyDirectory();
    }

    @Test
    void loginIsUnderTheHomeFolderUnlessXdgConfigHomeIsAbsolute() {
        assertThat(LoginFile.of(Map.of("HOME", "/home/a", "XDG_CONFIG_HOME", "relative"))
                        .path())
                .hasToString("/home/a/.config/ssf-hub/login.json");
    }

    @Test
    void invalidApiTokenIsNotQuoted() {
        environment.put("HUB_TOKEN", "hunter2\nhunter2");

        assertThatThrownBy(() -> resolve(null, null))
                .hasMessageContaining("HUB_TOKEN")
                .hasMessageNotContaining("hunter2");
    }
}
