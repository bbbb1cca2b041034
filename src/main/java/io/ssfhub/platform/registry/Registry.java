package io.ssfhub.platform.registry;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.rest.ProblemException;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * All items of one kind that this replica knows: those in its configuration file, and those in the database, which are
 * reloaded every second. If both define the same name, the configuration file wins.
 *
 * <p>The table has the columns {@code name}, {@code sealed} for the encrypted settings, and {@code since}. An item from
 * the file has a row without settings, so that other tables can refer to it.
 */
public abstract class Registry<T> {
    private static final Logger LOG = Logger.getLogger(Registry.class);
    private static final Duration REFRESH_INTERVAL = Duration.ofSeconds(1);

    /**
     * A kind of item.
     *
     * @param name what one item is called in messages, and the name of the table
     * @param reader reads an item from its name and its stored settings
     */
    public record Kind<T>(String name, EncryptedColumn column, BiFunction<String, Fields, T> reader) {}

    /** An item and the time it was created. The item stays the same object until its settings change. */
    public record Entry<T>(T item, Instant createdAt, boolean isFromFile) {}

    private record Stored(String name, @Nullable String encrypted, Instant createdAt) {}

    private final Kind<T> kind;
    private final Database database;
    private final SecretBox secretBox;
    private final Clock clock;
    private final RecurringTask refresh;
    private final Uni<Map<String, Entry<T>>> reload = Batcher.sharedFreshRead(this::read);
    private final Map<String, T> declared;
    private final List<Consumer<Map<String, Entry<T>>>> watchers = new CopyOnWriteArrayList<>();
    private volatile Map<String, Optional<T>> byCiphertext = Map.of();
    private volatile Map<String, Entry<T>> all = Map.of();

    protected Registry(
            Kind<T> kind, Map<String, T> declared, Database database, SecretBox secretBox, Clock clock, Vertx vertx) {
        this.kind = kind;
        this.declared = new ConcurrentHashMap<>(declared);
        this.database = database;
        this.secretBox = secretBox;
        this.clock = clock;
        this.refresh = new RecurringTask(
                vertx, "Reloading " + kind.name() + "s", Backoff.LOCAL, () -> reload.replaceWith(REFRESH_INTERVAL));
    }

    protected void startRefreshing(@Observes StartupEvent event) {
        refresh.wake();
    }

    protected void stopRefreshing(@Observes ShutdownEvent event) {
        refresh.stop();
    }

    /** Returns the items by name, as of the last reload. */
    public Map<String, Entry<T>> cached() {
        return all;
    }

    /** Reloads the items and returns them by name. The result includes every change stored before the subscription. */
    public Uni<Map<String, Entry<T>>> fresh() {
        return reload;
    }

    /** Calls the watcher after each reload. */
    public void watch(Consumer<Map<String, Entry<T>>> watcher) {
        watchers.add(watcher);
    }

    /** Returns the item, or fails with status 404. */
    public Uni<Entry<T>> find(String name) {
        return reload.map(found -> Optional.ofNullable(found.get(name))
                .orElseThrow(
                        () -> new ProblemException(404, "no " + kind.name() + " has the name " + Text.quoted(name))));
    }

    /** Returns the item that a change through the API would replace. Fails with status 409 if the file defines it. */
    public Uni<Optional<T>> findReplaceable(String name) {
        return reload.map(found -> Optional.ofNullable(found.get(name)).map(this::requireFromApi));
    }

    /** Deletes an item. Fails with status 404 if there is none, and with 409 if the file defines it. */
    public Uni<Void> delete(String name) {
        return find(name)
                .invoke(this::requireFromApi)
                .chain(() -> database.execute("delete from " + kind.name() + " where name = $1", name))
                .chain(() -> reload.replaceWithVoid());
    }

    /** Creates or replaces an item. The settings are JSON that the kind's reader accepts. */
    protected Uni<Void> store(String name, Secret settings) {
        return database.execute(
                        "insert into " + kind.name()
                                + " (name, sealed, since) values ($1, $2, $3) on"
                                + " conflict (name) do update set sealed = $2",
                        name,
                        secretBox.encrypt(kind.column().locationOf(name), settings.value()),
                        clock.instant())
                .chain(() -> reload.replaceWithVoid());
    }

    /** Adds an item for the lifetime of this process, as if the file defined it. */
    protected Uni<Void> declare(String name, T item) {
        declared.put(name, item);
        return reload.replaceWithVoid();
    }

    protected Map<String, T> declared() {
        return Collections.unmodifiableMap(declared);
    }

    private T requireFromApi(Entry<T> entry) {
        if (entry.isFromFile()) {
            throw new ProblemException(
                    409, "this " + kind.name() + " comes from the configuration file; change it there");
        }
        return entry.item();
    }

    private Uni<Map<String, Entry<T>>> read() {
        return database.list(
                        row -> new Stored(
                                row.getString(0),
                                row.getString(1),
                                row.getOffsetDateTime(2).toInstant()),
                        "select name, sealed, since from " + kind.name())
                .chain(rows -> {
                    Set<String> missingRows = new TreeSet<>(declared.keySet());
                    rows.forEach(row -> missingRows.remove(row.name()));
                    return missingRows.isEmpty()
                            ? Unis.now(replace(rows))
                            : database.execute(
                                            "insert into " + kind.name()
                                                    + " (name, since) select unnest($1::text[]), $2"
                                                    + " on conflict do nothing",
                                            missingRows.toArray(String[]::new),
                                            clock.instant())
                                    .chain(this::read);
                });
    }

    private Map<String, Entry<T>> replace(List<Stored> rows) {
        Map<String, Optional<T>> decrypted = new HashMap<>();
        Map<String, Entry<T>> entries = new TreeMap<>();
        for (Stored row : rows) {
            Optional<T> item = Optional.ofNullable(declared.get(row.name()));
            boolean isFromFile = item.isPresent();
            String encrypted = row.encrypted();
            if (!isFromFile && encrypted != null) {
                item = Objects.requireNonNullElseGet(byCiphertext.get(encrypted), () -> decrypt(row.name(), encrypted));
                decrypted.put(encrypted, item);
            }
            item.ifPresent(found -> entries.put(row.name(), new Entry<>(found, row.createdAt(), isFromFile)));
        }
        byCiphertext = decrypted;
        all = Collections.unmodifiableMap(entries);
        watchers.forEach(watcher -> watcher.accept(all));
        return all;
    }

    private Optional<T> decrypt(String name, String encrypted) {
        try {
            String settings = secretBox.decrypt(kind.column().locationOf(name), encrypted);
            return Optional.of(kind.reader().apply(name, Fields.ofJson(Json.parseObject(settings))));
        } catch (MalformedException | InvalidFieldException e) {
            LOG.errorf("The %s %s cannot be used until it is put again: %s", kind.name(), name, e.getMessage());
            return Optional.empty();
        }
    }
}
