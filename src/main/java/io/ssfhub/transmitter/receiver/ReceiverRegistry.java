package io.ssfhub.transmitter.receiver;

import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.StartupOrder;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.registry.Registry;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All receivers known to this replica. */
@Singleton
public final class ReceiverRegistry extends Registry<Receiver> {
    // During a rolling restart, replicas have different files. A receiver that one of them lacks must keep its streams.
    private static final String DELETE_UNDECLARED = """
        with declared as (
            update receiver set declared_at = now()
            where name = any($1) and declared_at < now() - interval '1 minute')
        delete from receiver
        where sealed is null and name <> all($1) and declared_at < now() - interval '1 hour' returning name""";

    private final Database database;

    ReceiverRegistry(Database database, SecretBox secretBox, ConfigFile file, Clock clock, Vertx vertx) {
        super(
                new Kind<>("receiver", EncryptedColumn.RECEIVER, Receiver::read),
                declaredIn(file),
                database,
                secretBox,
                clock,
                vertx);
        this.database = database;
    }

    /**
     * Reads the receivers declared in the configuration file.
     *
     * @throws StartupException if a receiver is invalid; the message names the file and the field
     */
    public static Map<String, Receiver> declaredIn(ConfigFile file) {
        List<Receiver> earlier = new ArrayList<>();
        return file.readEntries(ConfigFile.Section.RECEIVERS, (name, fields) -> {
            Receiver receiver = Receiver.read(name, fields);
            requireOwnCredential(receiver, earlier.stream(), fields);
            earlier.add(receiver);
            return receiver;
        });
    }

    void load(@Observes @Priority(StartupOrder.SOURCES) StartupEvent event) {
        fresh().await().indefinitely();
    }

    /** A new receiver inherits neither the token nor the streams of a namesake that was removed from the file. */
    public Uni<Void> store(Receiver receiver) {
        requireOwnCredential(receiver, cached().values().stream().map(Entry::item), Fields.ofJson(Json.object()));
        return database.execute("delete from receiver where name = $1 and sealed is null", receiver.name())
                .chain(() -> store(receiver.name(), receiver.settingsJson()));
    }

    /** Returns the receiver as of the last reload, or null. */
    public @Nullable Receiver named(String name) {
        Entry<Receiver> entry = cached().get(name);
        return entry == null ? null : entry.item();
    }

    /**
     * Deletes the receivers that no replica has had in its file for an hour, with their streams, and returns their
     * names. Every replica must call this regularly, because it also renews the receivers in this replica's file.
     */
    public Uni<List<String>> deleteUndeclared() {
        return database.list(row -> row.getString(0), DELETE_UNDECLARED, (Object)
                declared().keySet().toArray(String[]::new));
    }

    private static void requireOwnCredential(Receiver receiver, Stream<Receiver> others, Fields fields) {
        others.filter(other -> !other.name().equals(receiver.name()) && receiver.hasCredentialOf(other))
                .findFirst()
                .ifPresent(other -> {
                    throw fields.invalid(
                            receiver.oauth() == null ? "token" : "oauth.client_id",
                            "is that of the receiver " + other.name() + "; each receiver needs its own");
                });
    }
}
