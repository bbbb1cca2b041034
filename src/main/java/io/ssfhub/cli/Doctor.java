package io.ssfhub.cli;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.HubClient;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.StartupException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks everything that the hub depends on. It continues after a failed check. */
final class Doctor {
    private static final Pattern UNSET_VARIABLE = Pattern.compile("the environment variable (\\w+) is not set");

    private interface Check {
        String run() throws Exception;
    }

    private final @Nullable Path configPath;
    private final Supplier<HubClient> hub;
    private final Consumer<JsonNode> findings;

    /** Null if the hub's settings cannot be known in this terminal. */
    private @Nullable LaunchSettings settings = new LaunchSettings(System.getenv(), null);

    private JsonNode overview = MissingNode.getInstance();

    /** Each finding has the fields {@code check}, {@code result} and {@code detail}. */
    Doctor(@Nullable Path configPath, Supplier<HubClient> hub, Consumer<JsonNode> findings) {
        this.configPath = configPath;
        this.hub = hub;
        this.findings = findings;
    }

    void run() {
        findings.accept(skipIfVariableIsUnset(finding("configuration", this::checkConfiguration)));
        findings.accept(finding("hub", this::checkHub));
        findings.accept(finding("database", this::checkDatabase));
        findings.accept(finding("kafka", this::checkKafka));
        if (!overview.isMissingNode()) {
            for (JsonNode source : hub.get().request(AdminRoute.LIST_SOURCES).items()) {
                String name = source.path("name").asText();
                findings.accept(finding("source " + name, () -> checkSource(name)));
            }
        }
    }

    private static ObjectNode finding(String name, Check check) {
        ObjectNode finding = JsonText.object().put("check", name);
        try {
            return finding.put("result", "ok").put("detail", check.run());
        } catch (Exception e) {
            return finding.put("result", "failed")
                    .put("detail", e instanceof SQLException ? e.getMessage() : Text.rootCauseMessage(e));
        }
    }

    /** A secret is often set only in the terminal that runs the hub. That is not a fault in the configuration. */
    private ObjectNode skipIfVariableIsUnset(ObjectNode finding) {
        Matcher unset = UNSET_VARIABLE.matcher(finding.path("detail").asText());
        if (!unset.find()) {
            return finding;
        }
        settings = null;
        return finding.put("result", "skipped")
                .put(
                        "detail",
                        "the file uses the environment variable " + unset.group(1)
                                + ", which is not set in this terminal; set it to check the file too");
    }

    private String checkConfiguration() {
        ConfigFile file = Launcher.configFile(configPath, true);
        LaunchSettings read = new LaunchSettings(System.getenv(), file);
        settings = read;
        read.checkWithPlaceholders();
        Optional.ofNullable(file).ifPresent(ConfigSections::check);
        String origin = file == null ? "the environment alone; there is no file" : file.path() + " and the environment";
        return read.warnings().stream().map(warning -> ". Warning: " + warning).collect(joining("", origin, ""));
    }

    private String checkHub() {
        overview = hub.get().request(AdminRoute.OVERVIEW).send();
        JsonNode stale = overview.path("stale_seconds");
        if (!stale.isNumber() || stale.asLong() > 30) {
            throw new StartupException("its decisions are " + stale.asText("an unknown number of") + " s behind");
        }
        return hub.get().url() + ", with a backlog of "
                + overview.path("backlog").asLong();
    }

    private String checkDatabase() throws Exception {
        return settings != null && settings.get("hub.database-url").isPresent()
                ? DatabaseCheck.run(settings)
                : checkViaHub(true);
    }

    private String checkKafka() {
        return settings != null && settings.get("kafka.bootstrap.servers").isPresent()
                ? KafkaCheck.run(settings)
                : checkViaHub(overview.at("/kafka/available").asBoolean());
    }

    private String checkViaHub(boolean isAvailable) {
        if (overview.isMissingNode()) {
            throw new StartupException("it is not named here, and no hub reports on it");
        }
        if (!isAvailable) {
            throw new StartupException("it does not answer the hub");
        }
        return "it answers the hub";
    }

    private String checkSource(String name) {
        JsonNode test = hub.get().request(AdminRoute.TEST_SOURCE, name).send();
        for (JsonNode step : test.path("steps")) {
            if (step.path("result").asText().equals("failed")) {
                throw new StartupException(step.path("step").asText() + ": "
                        + step.path("answer").asText() + ". "
                        + step.path("advice").asText());
            }
        }
        return test.path("state").asText();
    }
}
