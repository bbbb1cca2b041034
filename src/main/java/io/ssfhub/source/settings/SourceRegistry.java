package io.ssfhub.source.settings;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.keys.WebhookKey;
import io.ssfhub.platform.registry.Registry;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.List;
import java.util.Map;

/** All sources known to this replica. */
@Singleton
public final class SourceRegistry extends Registry<Source> {
    private static final Kind<Source> KIND = new Kind<>(
            "source",
            EncryptedColumn.SOURCE,
            SourceReader::read,
            false,
            Map.of(
                    "push_authorization",
                    () -> new Secret("Bearer " + Secret.generate().value()),
                    "signature.secret",
                    WebhookKey::generateSecret));

    SourceRegistry(Database database, SecretBox secretBox, ConfigFile file, Clock clock, Vertx vertx) {
        super(
                KIND,
                file.readEntries(ConfigFile.Section.SOURCES, SourceReader::read),
                database,
                secretBox,
                clock,
                vertx);
    }

    /**
     * Parses the sources in the configuration file. An invalid source causes a {@link StartupException} that names the
     * file and the field.
     */
    public static List<Source> declaredIn(ConfigFile file) {
        return List.copyOf(
                file.readEntries(ConfigFile.Section.SOURCES, SourceReader::read).values());
    }

    /** Reloads the sources. On completion, this replica knows every change that was stored before the subscription. */
    public Uni<Void> reload() {
        return fresh().replaceWithVoid();
    }
}
