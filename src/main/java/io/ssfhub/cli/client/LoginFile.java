package io.ssfhub.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Optional;

/** The file in which {@code login} saves a hub's URL and an API token. Only its owner can read it. */
public record LoginFile(Path path) {
    /** The content of the file. */
    record Login(HubUrl url, BearerToken token) {}

    public static LoginFile of(Map<String, String> environment) {
        Path configured = Path.of(environment.getOrDefault("XDG_CONFIG_HOME", ""));
        String home = environment.getOrDefault("HOME", "");
        // The XDG specification says to ignore a relative path.
        Path folder = configured.isAbsolute()
                ? configured
                : Path.of(home.isEmpty() ? System.getProperty("user.home") : home, ".config");
        return new LoginFile(folder.resolve("ssf-hub").resolve("login.json"));
    }

    Optional<Login> read() {
        if (!Files.exists(path)) {
            return Optional.empty();
        }
        String origin = path.toString();
        JsonNode json = Input.readJsonObject(origin);
        return Optional.of(new Login(
                HubUrl.parse(json.path("url").asText(""), origin),
                BearerToken.of(json.path("token").asText(""), origin)));
    }

    public void write(HubUrl url, BearerToken token) {
        String json = JsonText.pretty(JsonText.object()
                .put("url", url.toString())
                .put("token", token.secret().value()));
        try {
            Path folder = Files.createDirectories(
                    path.resolveSibling(""),
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            Path temporary = Files.createTempFile(
                    folder,
                    "login",
                    ".new",
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            try {
                Files.move(Files.writeString(temporary, json + "\n"), path, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(temporary);
            }
        } catch (IOException e) {
            throw new StartupException(path + " cannot be written (" + Text.rootCauseMessage(e) + ")");
        }
    }

    /** Returns false if there was no file. */
    public boolean delete() {
        try {
            return Files.deleteIfExists(path);
        } catch (IOException e) {
            throw new StartupException(path + " cannot be deleted (" + Text.rootCauseMessage(e) + ")");
        }
    }
}
