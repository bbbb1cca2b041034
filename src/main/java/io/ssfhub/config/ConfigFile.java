package io.ssfhub.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.event.Json;
import io.ssfhub.event.MalformedException;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * The operator's YAML file, with {@code ${NAME}} and {@code ${NAME:default}} taken from the environment and {@code
 * ${file:PATH}} from a file.
 *
 * @param sources the mapping under {@code hub.sources}
 * @param settings everything else, by dotted name
 */
public record ConfigFile(Path path, ObjectNode sources, Map<String, String> settings) {
    public static final String SOURCES = "hub.sources";

    private static final Pattern VARIABLE = Pattern.compile("\\$(\\$?)\\{([A-Za-z_][A-Za-z0-9_]*)(?::-?([^}]*))?}");

    public static ConfigFile read(Path path, Map<String, String> environment) {
        try {
            JsonNode root = Yaml.parse(Files.readAllBytes(path), value -> expand(value, environment, path));
            ConfigFile file = new ConfigFile(path, Json.object(), new LinkedHashMap<>());
            if (root.isObject()) {
                root.forEachEntry(file::add);
            } else if (!root.isNull()) {
                throw new MalformedException("expected settings under 'hub:'");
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

    private void add(String name, JsonNode value) {
        if (value.isNull()) {
            return;
        }
        if (name.equals(SOURCES)) {
            if (!(value instanceof ObjectNode byName)) {
                throw new MalformedException(SOURCES + ": expected each source under its name");
            }
            sources.setAll(byName);
        } else if (name.startsWith(SOURCES + ".") && value.isObject()) {
            sources.set(name.substring(SOURCES.length() + 1), value);
        } else if (value.isObject()) {
            value.forEachEntry((child, childValue) -> add(name + "." + child, childValue));
        } else {
            settings.put(name, String.join(",", Json.texts(value)));
        }
    }

    private static String expand(String value, Map<String, String> environment, Path configFile) {
        return VARIABLE.matcher(value).replaceAll(use -> {
            if (!use.group(1).isEmpty()) {
                return Matcher.quoteReplacement(use.group().substring(1));
            }
            if (use.group(2).equals("file") && use.group(3) != null) {
                return Matcher.quoteReplacement(contents(configFile.resolveSibling(use.group(3))));
            }
            String found = environment.getOrDefault(use.group(2), use.group(3));
            if (found == null) {
                throw new MalformedException("the environment variable " + use.group(2) + " is not set");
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
