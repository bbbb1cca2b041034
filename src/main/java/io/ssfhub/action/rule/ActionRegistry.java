package io.ssfhub.action.rule;

import io.quarkus.runtime.StartupEvent;
import io.ssfhub.action.connector.KafkaTopicTarget;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.config.StartupOrder;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.kafka.TopicManager;
import io.ssfhub.platform.keys.WebhookKey;
import io.ssfhub.platform.registry.Registry;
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
                        Action::read,
                        true,
                        Map.of("secret", WebhookKey::generateSecret)),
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
        return file.readEntries(ConfigFile.Section.ACTIONS, Action::read);
    }

    void start(@Observes @Priority(StartupOrder.SOURCES - 1) StartupEvent event) {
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
                .await()
                .indefinitely();
    }

    @Override
    protected void checkRequest(Action action, Fields fields) {
        requireExternalTopic(action);
    }

    private void requireExternalTopic(Action action) {
        if (action.target() instanceof KafkaTopicTarget target && topics.isHubTopic(target.topic())) {
            throw new InvalidFieldException("topic", "is one of the hub's own");
        }
    }
}
