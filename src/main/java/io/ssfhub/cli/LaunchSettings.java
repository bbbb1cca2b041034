package io.ssfhub.cli;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.runtime.configuration.DurationConverter;
import io.smallrye.config.ConfigValidationException;
import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.SpellingSuggestions;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.database.SecretBox;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operator's settings, as read before Quarkus starts. System properties and environment variables override the
 * configuration file.
 */
public final class LaunchSettings {
    private static final List<String> PASS_THROUGH_PREFIXES = List.of("kafka.", "quarkus.", "mp.");

    private final Map<String, String> environment;
    private final @Nullable ConfigFile file;
    private final Set<String> placeholders = new HashSet<>();
    private final Map<String, String> values = new LinkedHashMap<>();

    public LaunchSettings(Map<String, String> environment, @Nullable ConfigFile file) {
        this.environment = environment;
        this.file = file;
        Set<String> known = names();
        if (file != null) {
            file.settings().forEach((name, value) -> {
                if (!known.contains(name) && PASS_THROUGH_PREFIXES.stream().noneMatch(name::startsWith)) {
                    List<String> expected = Stream.concat(
                                    Stream.of(ConfigFile.Section.values()).map(ConfigFile.Section::path),
                                    known.stream())
                            .toList();
                    throw new StartupException(file.path() + ": " + Text.printable(name, 100) + ": "
                            + SpellingSuggestions.unknownNameMessage("setting", name, expected));
                }
                values.put(name, requireNonNullElse(fromEnvironment(name), value));
            });
        }
        known.forEach(name -> Optional.ofNullable(fromEnvironment(name)).ifPresent(value -> values.put(name, value)));
    }

    /** Returns the names of all {@code hub.*} settings. */
    public static Set<String> names() {
        return Setting.ALL.stream().map(Setting::name).collect(Collectors.toCollection(TreeSet::new));
    }

    private static String variable(String name) {
        return name.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_");
    }

    private @Nullable String fromEnvironment(String name) {
        return Stream.of(System.getProperty(name), environment.get(variable(name)))
                .filter(value -> value != null && !value.isBlank())
                .map(String::strip)
                .findFirst()
                .orElse(null);
    }

    public Optional<String> get(String name) {
        return Optional.ofNullable(values.containsKey(name) ? values.get(name) : fromEnvironment(name))
                .filter(value -> !value.isBlank());
    }

    /** Returns the properties that the running hub would pass to a Kafka client. */
    Map<String, String> kafkaProperties() {
        Map<String, String> kafka = new HashMap<>();
        Stream.concat(
                        values.keySet().stream(),
                        environment.keySet().stream()
                                .map(name -> name.toLowerCase(Locale.ROOT).replace('_', '.')))
                .filter(name -> name.startsWith("kafka."))
                .forEach(name -> get(name).ifPresent(value -> kafka.put(name.substring("kafka.".length()), value)));
        return kafka;
    }

    /** Tells whether {@code hub.oidc} is configured, in which case the API can be used without an admin token. */
    boolean hasOidc() {
        return file != null && file.has(ConfigFile.Section.OIDC);
    }

    public void set(String name, String value) {
        values.put(name, value);
    }

    /**
     * Returns the settings for Quarkus. Each {@code $} is escaped, because Quarkus would read it as the start of an
     * expression.
     */
    public Map<String, String> forApplication() {
        Map<String, String> escaped = new LinkedHashMap<>(values);
        escaped.replaceAll((name, value) -> value.replace("$", "\\$"));
        return escaped;
    }

    /** Validates the operator's settings, using placeholders for the values that a real start would generate. */
    void checkWithPlaceholders() {
        Map.of("hub.public-url", "http://127.0.0.1", "hub.secret-key", SecretBox.generateKey())
                .forEach((name, placeholder) -> {
                    if (values.putIfAbsent(name, placeholder) == null) {
                        placeholders.add(name);
                    }
                });
        check().databaseUrl().ifPresent(DatabaseUrl::parse);
    }

    /**
     * Validates the settings now, so that the operator need not wait for the services to start to learn of an error.
     */
    HubConfig check() {
        checkValues();
        try {
            HubConfig config = toConfig(values);
            SettingLimits.check(config);
            return config;
        } catch (ConfigValidationException e) {
            String name = names().stream()
                    .filter(setting -> causes(setting, e.getProblem(0)))
                    .findFirst()
                    .orElse("a setting");
            throw new StartupException(name + ": " + Text.quoted(values.getOrDefault(name, ""))
                    + " is not a value that it takes; lengths of time are written like 30s or 5m,"
                    + " and counts as digits");
        }
    }

    /** Returns the warnings about the settings, and about the file's sections that have been read. */
    List<String> warnings() {
        return Stream.concat(checkValues().stream(), file == null ? Stream.empty() : file.notes().warnings().stream())
                .toList();
    }

    /** Returns the warnings about the {@code hub.*} settings. Throws {@link StartupException} for an unclear value. */
    private List<String> checkValues() {
        List<String> warnings = new ArrayList<>();
        for (Setting setting : Setting.ALL) {
            String name = setting.name();
            String label = environment.getOrDefault(variable(name), "").isBlank() ? name : variable(name);
            get(name)
                    .flatMap(value -> Input.parseOrFail(label, () -> setting.check(value.strip())))
                    .ifPresent(warning -> warnings.add(label + ": " + warning));
        }
        return warnings;
    }

    /** Returns each setting's effective value, with secrets masked. The settings must have been checked. */
    ObjectNode describe() {
        ObjectNode json = Json.object();
        for (Setting setting : Setting.ALL) {
            String value = placeholders.contains(setting.name())
                    ? null
                    : get(setting.name()).orElse(setting.defaultValue());
            json.set(setting.name(), value == null ? NullNode.getInstance() : setting.show(value.strip()));
        }
        Map<String, String> others = new TreeMap<>(values);
        others.keySet().removeAll(names());
        Set<String> variables =
                values.keySet().stream().map(LaunchSettings::variable).collect(Collectors.toSet());
        environment.forEach((variable, value) -> {
            String name = variable.toLowerCase(Locale.ROOT).replace('_', '.');
            if (!variables.contains(variable) && PASS_THROUGH_PREFIXES.stream().anyMatch(name::startsWith)) {
                // A variable does not show whether Quarkus has a dot or a hyphen in the name. Kafka has only dots.
                others.put(name.startsWith("kafka.") ? name : variable, value);
            }
        });
        others.forEach((name, value) -> json.put(name, SettingMasks.mask(name, value)));
        return json;
    }

    /** Tells whether a problem goes away without this setting. SmallRye Config's problems do not expose the name. */
    private boolean causes(String setting, ConfigValidationException.Problem problem) {
        Map<String, String> otherValues = new HashMap<>(values);
        if (otherValues.remove(setting) == null) {
            return false;
        }
        try {
            toConfig(otherValues);
            return true;
        } catch (ConfigValidationException e) {
            return IntStream.range(0, e.getProblemCount())
                    .noneMatch(i -> e.getProblem(i).getMessage().equals(problem.getMessage()));
        }
    }

    private static HubConfig toConfig(Map<String, String> values) {
        return new SmallRyeConfigBuilder()
                .withMapping(HubConfig.class)
                .withConverter(Duration.class, 200, new DurationConverter())
                .withSources(new PropertiesConfigSource(values, "the settings", 100))
                .build()
                .getConfigMapping(HubConfig.class);
    }
}
