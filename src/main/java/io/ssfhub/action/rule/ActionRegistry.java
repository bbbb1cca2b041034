package io.ssfhub.action.rule;

import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.KafkaTopicTarget;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.config.StartupOrder;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.kafka.TopicManager;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.source.settings.Source;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.Map;

/** All actions known to this replica. */
@Singleton
public final class ActionRegistry extends Registry<Action> {
    private final Database database;
    private final TopicManager topics;

    ActionRegistry(
            Database database, SecretBox secretBox, TopicManager topics, ConfigFile file, Clock clock, Vertx vertx) {
        super(
                new Kind<>(
                        "action",
                        EncryptedColumn.ACTION,
                        (name, fields) -> Action.read(name, Source.Origin.API, fields)),
                declaredIn(file),
                database,
                secretBox,
                clock,
                vertx);
        this.database = database;
        this.topics = topics;
    }

    /**
     * Reads the actions declared in the configuration file.
     *
     * @throws StartupException if an action is invalid; the message names the file and the field
     */
    public static Map<String, Action> declaredIn(ConfigFile file) {
        return file.readEntries(
                ConfigFile.Section.ACTIONS, (name, fields) -> Action.read(name, Source.Origin.FILE, fields));
    }

    void start(@Observes @Priority(StartupOrder.SOURCES) StartupEvent event) {
        for (Action action : declared().values()) {
            try {
                requireExternalTopic(action);
            } catch (InvalidFieldException e) {
                throw new StartupException("hub.actions." + action.name() + "." + e.getMessage());
            }
        }
        // Delete the rows of actions that were removed from the file. If one is added again later, it counts as a new
        // action.
        database.execute("delete from action where sealed is null and name <> all($1)", (Object)
                        declared().keySet().toArray(String[]::new))
                .chain(this::fresh)
                .await()
                .indefinitely();
    }

    /** Adds an action for the lifetime of this process. */
    public Uni<Void> declare(Action action) {
        return declare(action.name(), action);
    }

    public Uni<Void> store(Action action) {
        requireExternalTopic(action);
        return store(action.name(), action.settingsJson());
    }

    private void requireExternalTopic(Action action) {
        if (action.target() instanceof KafkaTopicTarget target && topics.isHubTopic(target.topic())) {
            throw new InvalidFieldException("topic", "is one of the hub's own");
        }
    }
}
