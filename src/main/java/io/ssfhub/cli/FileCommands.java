package io.ssfhub.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.command.HubCommand;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.core.json.Json;
import io.ssfhub.ingest.custom.DryRun;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.kafka.KafkaSettings;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.validation.template.Template;
import io.ssfhub.validation.template.TemplateReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** The commands that only read files and need no running hub: {@code check-config} and {@code dry-run}. */
final class FileCommands {
    /** The other fields of the output are the sources. No source's name begins with an underscore. */
    private static final String SETTINGS_FIELD = "_settings";

    private FileCommands() {}

    static int checkConfig(Path path) {
        ConfigFile file = ConfigFile.read(path, System.getenv());
        LaunchSettings settings = new LaunchSettings(System.getenv(), file);
        settings.checkWithPlaceholders();
        ConfigSections.check(file);
        KafkaSettings kafka = new KafkaSettings(settings.kafkaProperties());
        ObjectNode output = Json.object();
        SourceRegistry.declaredIn(file).forEach(source -> output.set(source.name(), source.maskedSettings()));
        ObjectNode otherSections = file.notes().sections().without(ConfigFile.Section.SOURCES.path());
        output.set(SETTINGS_FIELD, settings.describe().setAll(otherSections));
        Output.json(output);
        settings.warnings().forEach(Output::warning);
        kafka.warnings().forEach(Output::warning);
        return 0;
    }

    /**
     * Applies a template to a payload. Returns exit status 0 if every element became an event, and 3 if any was
     * skipped.
     */
    static int dryRun(String template, Path payload, @Nullable String issuer) {
        boolean isFile = Files.exists(Path.of(template)) || template.matches(".*[./].*");
        Template parsedTemplate = Input.parseOrFail(
                template,
                () -> isFile ? TemplateReader.read(Input.readBytes(Path.of(template))) : TemplateReader.read(template));
        ObjectNode result = Input.parseOrFail(
                payload.toString(),
                () -> DryRun.of(
                                parsedTemplate,
                                issuer,
                                Json.parse(Input.readBytes(payload)),
                                Clock.tickMillis(ZoneOffset.UTC).instant())
                        .json());
        Output.json(result);
        return result.get("skipped").isEmpty() ? 0 : HubCommand.EXIT_NEGATIVE;
    }
}
