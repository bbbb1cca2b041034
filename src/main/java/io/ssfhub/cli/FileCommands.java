package io.ssfhub.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.config.ConfigFile;
import io.ssfhub.config.StartupException;
import io.ssfhub.event.Json;
import io.ssfhub.event.MalformedException;
import io.ssfhub.event.Text;
import io.ssfhub.ingest.custom.DryRun;
import io.ssfhub.source.Sources;
import io.ssfhub.template.Template;
import io.ssfhub.template.TemplateReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The commands that only read files. */
final class FileCommands {
    private FileCommands() {}

    static int checkConfig(Path path) {
        ConfigFile file = ConfigFile.read(path, System.getenv());
        new Settings(System.getenv(), file).checkAsGiven();
        ObjectNode sources = Json.object();
        Sources.declaredIn(file).forEach(source -> sources.set(source.name(), source.shown()));
        print(sources);
        return 0;
    }

    /** Gives 0 when every element became an event, and 3 when some were skipped. */
    static int dryRun(String template, Path payload, @Nullable String issuer) {
        boolean isFile = Files.exists(Path.of(template)) || template.matches(".*[./].*");
        Template read = about(
                template, () -> isFile ? TemplateReader.read(bytes(Path.of(template))) : TemplateReader.read(template));
        ObjectNode result = about(
                payload.toString(),
                () -> DryRun.of(
                        read,
                        issuer,
                        Json.parse(bytes(payload)),
                        Clock.tickMillis(ZoneOffset.UTC).instant()));
        print(result);
        return result.get("skipped").isEmpty() ? 0 : 3;
    }

    private static <T> T about(String file, Supplier<T> work) {
        try {
            return work.get();
        } catch (MalformedException e) {
            throw new StartupException(file + ": " + e.getMessage());
        }
    }

    private static byte[] bytes(Path file) {
        try {
            return file.toString().equals("-") ? System.in.readAllBytes() : Files.readAllBytes(file);
        } catch (IOException e) {
            throw new MalformedException(
                    e instanceof NoSuchFileException ? "no such file" : "cannot be read (" + Text.cause(e) + ")");
        }
    }

    /** JSON is UTF-8 whatever the locale. */
    private static void print(JsonNode json) {
        System.out.writeBytes((json.toPrettyString() + "\n").getBytes(UTF_8));
        System.out.flush();
    }
}
