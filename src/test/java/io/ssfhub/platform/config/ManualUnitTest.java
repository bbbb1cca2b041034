package io.ssfhub.platform.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.cli.ConfigSections;
import io.ssfhub.cli.LaunchSettings;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.support.ExampleKeyFiles;
import io.ssfhub.validation.template.TemplateReader;
import io.ssfhub.validation.token.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the manual with the code. */
class ManualUnitTest {
    private static final Pattern YAML_BLOCK = Pattern.compile("(?s)```yaml\n(.*?)```");
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)");
    private static final Pattern CLASS_NAME = Pattern.compile("`(?:[a-z]+\\.)*([A-Z][a-z]\\w+)(?:\\.\\w+)?`");

    @TempDir
    Path folder;

    static Stream<Path> pages() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("docs"))) {
            return Stream.concat(
                    Stream.of(Path.of("README.md"), Path.of("CONTRIBUTING.md")),
                    files.filter(page -> page.toString().endsWith(".md")).toList().stream());
        }
    }

    @Test
    void everyConfigurationAndTemplateExampleParses() throws IOException {
        ExampleKeyFiles.writeTo(folder);
        Files.writeString(folder.resolve("edr.yaml"), "okta-event-hooks");
        List<Source> sources = new ArrayList<>();

        for (Path page : pages().toList()) {
            for (String yaml : YAML_BLOCK
                    .matcher(Files.readString(page))
                    .results()
                    .map(block -> block.group(1))
                    .toList()) {
                if (yaml.startsWith("hub:")) {
                    ConfigFile file = ConfigFile.read(
                            Files.writeString(
                                    folder.resolve("hub.yaml"), yaml.replaceAll("\\$\\{[A-Z_]+}", "secret".repeat(6))),
                            Map.of());
                    new LaunchSettings(Map.of(), file);
                    ConfigSections.check(file);
                    sources.addAll(SourceRegistry.declaredIn(file));
                } else {
                    TemplateReader.read(yaml);
                }
            }
        }

        assertThat(sources)
                .extracting(Source::profile)
                .containsAll(EnumSet.complementOf(EnumSet.of(Profile.CAEP_INTEROP)));
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyRelativeLinkResolves(Path page) throws IOException {
        for (Matcher link = LINK.matcher(Files.readString(page)); link.find(); ) {
            Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
            assertThat(target).exists();
            if (link.group(2) != null) {
                assertThat(Files.readAllLines(target).stream()
                                .filter(line -> line.startsWith("#"))
                                .map(heading -> heading.replaceAll("[^\\w -]", "")
                                        .strip()
                                        .toLowerCase(Locale.ROOT)
                                        .replace(' ', '-')))
                        .contains(link.group(2));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"CONTRIBUTING.md", "docs/architecture.md", "docs/testing.md"})
    void everyReferencedClassExists(String page) throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("src"))) {
            List<String> classes = files.map(
                            file -> file.getFileName().toString().replace(".java", ""))
                    .toList();

            assertThat(CLASS_NAME.matcher(Files.readString(Path.of(page))).results())
                    .isNotEmpty()
                    .allSatisfy(name -> assertThat(name.group(1)).isIn(classes));
        }
    }

    @Test
    void everySettingIsDocumented() throws IOException {
        String manual = Files.readString(Path.of("docs/reference/configuration.md"));

        assertThat(LaunchSettings.names())
                .hasSizeGreaterThan(15)
                .allSatisfy(name -> assertThat(manual)
                        .containsAnyOf(
                                "`" + name + "`",
                                "`" + name.toUpperCase(Locale.ROOT).replaceAll("\\W", "_") + "`"));
    }
}
