package io.ssfhub.cli;

import io.ssfhub.cli.embedded.DataFolder;
import io.ssfhub.cli.embedded.EmbeddedServices;
import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.database.SecretBox;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fills in what the operator has not configured: it generates missing secrets, and runs an embedded PostgreSQL or Kafka
 * if no external one is set.
 */
public final class Installation implements AutoCloseable {
    private static final String ADMIN_TOKEN_FILE = "admin-token";
    private static final String KAFKA_SERVERS_SETTING = "kafka.bootstrap.servers";

    private final LaunchSettings settings;
    private final boolean usesEmbeddedDatabase;
    private final boolean usesEmbeddedKafka;
    private final @Nullable EmbeddedServices services;
    private volatile Runnable awaitKafka = () -> {};

    public Installation(LaunchSettings settings, DataFolder data) {
        this(settings, data, data);
    }

    /** Validates and completes the settings. No service is started yet. */
    Installation(LaunchSettings settings, DataFolder data, DataFolder adminTokenFolder) {
        this.settings = settings;
        this.usesEmbeddedDatabase = settings.get("hub.database-url").isEmpty();
        this.usesEmbeddedKafka = settings.get(KAFKA_SERVERS_SETTING).isEmpty();
        settings.get("hub.database-url").map(DatabaseUrl::parse).ifPresent(url -> url.applyTo(settings));
        if (settings.get("hub.secret-key").isEmpty()) {
            if (!usesEmbeddedDatabase) {
                throw new StartupException("HUB_SECRET_KEY is needed with HUB_DATABASE_URL, the same on every replica;"
                        + " 'openssl rand -base64 32' makes one");
            }
            settings.set("hub.secret-key", data.readOrCreate("secret-key", SecretBox::generateKey));
        }
        if (settings.get("hub.admin-token").isEmpty() && !settings.hasOidc()) {
            settings.set(
                    "hub.admin-token",
                    adminTokenFolder.readOrCreate(
                            ADMIN_TOKEN_FILE, () -> Secret.generate().value()));
            settings.set(
                    "ssfhub.launch.admin-token-file",
                    adminTokenFolder.path(ADMIN_TOKEN_FILE).toString());
        }
        settings.get("hub.traces.endpoint").ifPresent(url -> {
            settings.set("quarkus.otel.sdk.disabled", "false");
            settings.set("quarkus.otel.exporter.otlp.endpoint", url);
        });
        if (usesEmbeddedKafka && settings.get("hub.topics.replicas").isEmpty()) {
            settings.set("hub.topics.replicas", "1");
        }
        // Quarkus would expand ${...} in these environment variables. The launcher's own settings are escaped.
        settings.kafkaProperties().forEach((name, value) -> {
            if (name.matches(".*\\.(username|password|secret)")) {
                settings.set("kafka." + name, value);
            }
        });
        HubConfig config = settings.check();
        config.kafkaPlugins().ifPresent(KafkaPlugins::load);
        int kafkaPort = config.embeddedKafkaPort();
        this.services = usesEmbeddedDatabase || usesEmbeddedKafka
                ? new EmbeddedServices(
                        data,
                        usesEmbeddedDatabase,
                        usesEmbeddedKafka ? Integer.valueOf(kafkaPort == 0 ? Ports.findFree() : kafkaPort) : null)
                : null;
        if (usesEmbeddedDatabase && usesEmbeddedKafka) {
            settings.set(
                    "ssfhub.launch.sole-replica-id",
                    data.readOrCreate("replica-id", () -> UUID.randomUUID().toString()));
        }
    }

    /** Returns the names of the embedded services for display, or an empty string if there are none. */
    String embeddedServiceNames() {
        return Stream.of(usesEmbeddedDatabase ? "PostgreSQL" : "", usesEmbeddedKafka ? "Kafka" : "")
                .filter(name -> !name.isEmpty())
                .collect(Collectors.joining(" and "));
    }

    /** Waits until the embedded Kafka broker accepts connections. */
    public void awaitKafka() {
        awaitKafka.run();
    }

    /**
     * Starts the embedded services, and returns the application's configuration once the database accepts connections.
     */
    public Map<String, String> start() {
        settings.get("hub.database-url").map(DatabaseUrl::parse).ifPresent(url -> url.selectPrimary(settings));
        if (services != null) {
            awaitKafka = services.startDatabaseFirst();
            if (usesEmbeddedDatabase) {
                DatabaseUrl.parse(services.databaseUrl() + "?sslmode=disable").applyTo(settings);
            }
            if (usesEmbeddedKafka) {
                settings.set(KAFKA_SERVERS_SETTING, services.kafkaAddress());
            }
        }
        return settings.forApplication();
    }

    @Override
    public void close() {
        if (services != null) {
            services.close();
        }
    }
}
