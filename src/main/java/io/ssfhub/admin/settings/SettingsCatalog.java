package io.ssfhub.admin.settings;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Yaml;
import io.ssfhub.platform.rest.RecordReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The fields of one kind of settings, and its presets. The console's forms and the OpenAPI document are made from it.
 * It only describes: the kind's reader validates the settings.
 *
 * @param include the files with further fields, which several kinds share
 */
@RegisterForReflection
public record SettingsCatalog(@Nullable List<String> include, List<SettingField> fields, List<Preset> presets) {
    /** Reads the catalog from the class path. */
    public static SettingsCatalog of(SettingsKind kind) {
        SettingsCatalog own = read(Json.label(kind));
        Stream<SettingField> shared = requireNonNullElse(own.include(), List.<String>of()).stream()
                .flatMap(name -> read(name).fields().stream());
        return new SettingsCatalog(
                null, Stream.concat(own.fields().stream(), shared).toList(), own.presets());
    }

    private static SettingsCatalog read(String name) {
        try (InputStream file =
                requireNonNull(SettingsCatalog.class.getResourceAsStream("/settings/" + name + ".yaml"))) {
            ObjectNode yaml = (ObjectNode) Yaml.parse(file.readAllBytes(), UnaryOperator.identity());
            return new RecordReader(Clock.systemUTC()).read(Fields.ofJson(yaml), SettingsCatalog.class);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Optional<Preset> preset(@Nullable String id) {
        return presets.stream()
                .filter(preset -> presets.size() == 1 || preset.id().equals(id))
                .findFirst();
    }

    /** Returns the first preset that the settings match. The catalog lists the more specific presets first. */
    public Preset presetOf(ObjectNode settings) {
        return presets.stream()
                .filter(preset -> preset.matches(settings))
                .findFirst()
                .orElse(presets.get(presets.size() - 1));
    }
}
