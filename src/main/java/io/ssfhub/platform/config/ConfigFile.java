package io.ssfhub.platform.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * The operator's YAML configuration file. {@code ${NAME}} and {@code ${NAME:default}} are replaced with environment
 * variables, and {@code ${file:PATH}} is replaced with the contents of a file.
 *
 * @param sections the structured sections of the file, keyed by their names under {@code hub}
 * @param settings all other settings, keyed by their dotted names
 * @param notes what reading the file and its sections has shown so far
 */
public record ConfigFile(Path path, ObjectNode sections, Map<String, String> settings, ConfigNotes notes) {
    /** A structured section of the file. Each section is read by one feature. */
    public enum Section {
        SOURCES,
        ACTIONS,
        RECEIVERS,
        EFFECTS,
        TOKEN_ISSUERS,
        POLICIES,
        OIDC;

        String key() {
            return Json.label(this).replace('_', '-');
        }

        public String path() {
            return "hub." + key();
        }
    }

    private static final Pattern VARIABLE = Pattern.compile("\\$(\\$?)\\{([A-Za-z_][A-Za-z0-9_]*)(?::-?([^}]*))?}");

    public static ConfigFile read(Path path, Map<String, String> environment) {
        try {
            JsonNode root =
                    Yaml.parseRejectingTypography(Files.readAllBytes(path), value -> expand(value, environment, path));
            ConfigFile file = empty(path);
            if (root.isObject()) {
                root.forEachEntry(file::add);
            } else if (!root.isNull()) {
                throw new MalformedException("expected settings under 'hub:'");
            }
            if (file.sections.isEmpty() && file.settings.isEmpty()) {
                file.notes.warn(path + " has no settings");
            }
            return file;
        } catch (NoSuchFileException e) {
            throw new StartupException(path + ": no such file");
        } catch (IOException e) {
            throw new StartupException(path + ": cannot be read (" + e + ")");
        } catch (MalformedException e) {
            throw new StartupException(path + ": " + e.getMessage());
        }
    }

    static ConfigFile empty(Path path) {
        return new ConfigFile(path, Json.object(), new LinkedHashMap<>(), new ConfigNotes());
    }

    public boolean has(Section section) {
        return sections.has(section.key());
    }

    /**
     * Reads a section if it is present. {@code reader} receives the fields under {@code hub}. An invalid field causes a
     * {@link StartupException} that names the file and the field.
     */
    public <T> Optional<T> read(Section section, Function<Fields, T> reader) {
        if (!has(section)) {
            return Optional.empty();
        }
        try {
            Fields hub = Fields.ofYaml(sections, "hub", notes::warn);
            T result = reader.apply(hub);
            notes.addSection(section, hub.masked().path(Json.label(section)));
            return Optional.of(result);
        } catch (InvalidFieldException e) {
            throw new StartupException(path + ": " + e.getMessage());
        }
    }

    /** Reads each entry of a section whose entries are keyed by name, such as {@code hub.sources}. */
    public <T> Map<String, T> readEntries(Section section, BiFunction<String, Fields, T> reader) {
        return read(section, hub -> {
                    Map<String, T> entries = new LinkedHashMap<>();
                    sections.get(section.key()).forEachEntry((name, entry) -> {
                        Fields fields =
                                Fields.ofYaml(entry, section.path() + "." + Text.printable(name, 64), notes::warn);
                        entries.put(fields.parsed("name", name, ResourceNames::check), reader.apply(name, fields));
                        notes.addSection(section, Json.object().set(name, fields.masked()));
                    });
                    return entries;
                })
                .orElse(Map.of());
    }

    private void add(String name, JsonNode value) {
        if (value.isNull()) {
            return;
        }
        Section section = Stream.of(Section.values())
                .filter(known -> (name + ".").startsWith(known.path() + "."))
                .findFirst()
                .orElse(null);
        if (section != null && !name.equals(section.path())) {
            sections.withObjectProperty(section.key())
                    .set(name.substring(section.path().length() + 1), value);
        } else if (section != null) {
            if (!(value instanceof ObjectNode byName)) {
                throw new MalformedException(name + ": expected each entry under its name");
            }
            sections.withObjectProperty(section.key()).setAll(byName);
        } else if (value.isObject()) {
            value.forEachEntry((child, childValue) -> add(name + "." + child, childValue));
        } else if (settings.put(name, String.join(",", Json.texts(value))) != null) {
            notes.warn(Text.printable(name, 100) + " is given twice, and the later value counts");
        }
    }

    private static String expand(String value, Map<String, String> environment, Path configFile) {
        return VARIABLE.matcher(value).replaceAll(match -> {
            if (!match.group(1).isEmpty()) {
                return Matcher.quoteReplacement(match.group().substring(1));
            }
            if (match.group(2).equals("file") && match.group(3) != null) {
                return Matcher.quoteReplacement(contents(configFile.resolveSibling(match.group(3))));
            }
            String found = environment.getOrDefault(match.group(2), match.group(3));
            if (found == null) {
                throw new MalformedException("the environment variable " + match.group(2) + " is not set");
            }
            return Matcher.quoteReplacement(found);
        });
    }

    private static String contents(Path file) {
        try (UnicodeReader text = new UnicodeReader(Files.newInputStream(file))) {
            StringWriter contents = new StringWriter();
            text.transferTo(contents);
            return contents.toString().stripTrailing();
        } catch (IOException e) {
            throw new MalformedException(
                    file + (e instanceof NoSuchFileException ? ": no such file" : ": cannot be read as UTF-8 text"));
        }
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
