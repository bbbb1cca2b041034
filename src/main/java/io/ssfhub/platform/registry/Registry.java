package io.ssfhub.platform.registry;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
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
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupOrder;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.rest.ProblemException;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * All items of one kind that this replica knows: those in its configuration file, and those in the database, which are
 * stored encrypted and reloaded every second. If both define the same name, the configuration file wins.
 */
public abstract class Registry<T extends Configured> {
    private static final Logger LOG = Logger.getLogger(Registry.class);
    private static final Duration REFRESH_INTERVAL = Duration.ofSeconds(1);

    /**
     * A kind of item.
     *
     * @param name what one item is called in messages
     * @param reader reads an item from its name and its settings
     * @param hasRowsForFile whether an item from the file gets a row without settings, so that other tables can refer
     *     to it
     * @param generators how to create each credential that a request may ask for, by its dotted path
     */
    public record Kind<T>(
            String name,
            EncryptedColumn column,
            BiFunction<String, Fields, T> reader,
            boolean hasRowsForFile,
            Map<String, Supplier<Secret>> generators) {}

    /** An item and the time it was created. The item stays the same object until its settings change. */
    public record Entry<T>(T item, Instant createdAt, Origin origin) {}

    /** A valid request to create or replace an item. {@code old} is null if the item is new. */
    public record Change<T>(
            T item, @Nullable T old, @Nullable Secret generated) {}

    private final Kind<T> kind;
    private final SettingsTable table;
    private final RecurringTask refresh;
    private final Uni<Map<String, Entry<T>>> reload = Batcher.sharedFreshRead(this::read);
    private final Map<String, T> declared;
    private final List<Consumer<Map<String, Entry<T>>>> watchers = new ArrayList<>();
    private List<SettingsTable.Stored> rows = List.of();
    private boolean areWatchersCurrent;
    private volatile Map<String, Optional<T>> byVersion = Map.of();
    private volatile Set<String> unreadable = Set.of();
    private volatile Map<String, Entry<T>> all = Map.of();

    protected Registry(
            Kind<T> kind, Map<String, T> declared, Database database, SecretBox secretBox, Clock clock, Vertx vertx) {
        this.kind = kind;
        this.declared = new ConcurrentHashMap<>(declared);
        this.table = new SettingsTable(kind.column(), database, secretBox, clock);
        this.refresh = new RecurringTask(
                vertx, "Reloading each " + kind.name(), Backoff.LOCAL, () -> reload.replaceWith(REFRESH_INTERVAL));
        merge();
    }

    protected void load(@Observes @Priority(StartupOrder.SOURCES) StartupEvent event) {
        reload.await().indefinitely();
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

    /** Returns the item as of the last reload, or null. */
    public @Nullable T named(String name) {
        Entry<T> entry = all.get(name);
        return entry == null ? null : entry.item();
    }

    /** Reloads the items and returns them by name. The result includes every change stored before the subscription. */
    public Uni<Map<String, Entry<T>>> fresh() {
        return reload;
    }

    /** Calls the watcher with all items by name, now and after each change. The calls never overlap. */
    public synchronized void watch(Consumer<Map<String, T>> watcher) {
        Consumer<Map<String, Entry<T>>> ofEntries = entries -> {
            Map<String, T> items = new TreeMap<>();
            entries.forEach((name, entry) -> items.put(name, entry.item()));
            watcher.accept(items);
        };
        watchers.add(ofEntries);
        ofEntries.accept(all);
    }

    /** Returns the item, or fails with status 404. */
    public Uni<Entry<T>> find(String name) {
        return reload.map(found -> Optional.ofNullable(found.get(name))
                .orElseThrow(
                        () -> new ProblemException(404, "no " + kind.name() + " has the name " + Text.quoted(name))));
    }

    /** Returns an item that the API may delete. Fails with status 404 if there is none, or 409 if the file has it. */
    public Uni<T> findDeletable(String name) {
        return find(name).map(this::requireFromApi);
    }

    /** Validates a request to create or replace an item. Fails with status 409 if the file defines the item. */
    public Uni<Change<T>> prepare(String name, ObjectNode settings) {
        return reload.map(found -> {
            T old = Optional.ofNullable(found.get(name))
                    .map(this::requireFromApi)
                    .orElse(null);
            SettingsRequest request = SettingsRequest.read(settings, kind.generators(), old);
            request.fields().parsed("name", name, ResourceNames::check);
            T item = kind.reader().apply(name, request.fields());
            checkRequest(item, request.fields());
            return new Change<>(item, old, request.generated());
        });
    }

    /** Validates and stores a request to create or replace an item. */
    public Uni<Change<T>> put(String name, ObjectNode settings) {
        return prepare(name, settings).call(change -> store(change.item()));
    }

    public Uni<Void> store(T item) {
        return table.write(item).chain(() -> reload.replaceWithVoid());
    }

    /** Deletes an item. Call {@link #findDeletable} first. */
    public Uni<Void> delete(T item) {
        return table.delete(item.name()).chain(() -> reload.replaceWithVoid());
    }

    /** Adds an item for the lifetime of this process, as if the file defined it. */
    public Uni<Void> declare(T item) {
        declared.put(item.name(), item);
        merge();
        return reload.replaceWithVoid();
    }

    /** Rejects a request that conflicts with other settings, with an {@link InvalidFieldException}. */
    protected void checkRequest(T item, Fields fields) {}

    protected Map<String, T> declared() {
        return Collections.unmodifiableMap(declared);
    }

    /** Returns the names of the stored items that cannot be decrypted or parsed. */
    public Set<String> unreadable() {
        return unreadable;
    }

    private T requireFromApi(Entry<T> entry) {
        if (entry.origin() == Origin.FILE) {
            throw new ProblemException(
                    409, "this " + kind.name() + " comes from the configuration file; change it there");
        }
        return entry.item();
    }

    private Uni<Map<String, Entry<T>>> read() {
        return table.read(byVersion.keySet()).chain(found -> {
            Set<String> missingRows = new TreeSet<>(kind.hasRowsForFile() ? declared.keySet() : Set.of());
            found.forEach(row -> missingRows.remove(row.name()));
            return missingRows.isEmpty()
                    ? Unis.now(replace(found))
                    : table.addWithoutSettings(missingRows).chain(this::read);
        });
    }

    private synchronized Map<String, Entry<T>> replace(List<SettingsTable.Stored> found) {
        if (!found.equals(rows) || !areWatchersCurrent) {
            Map<String, Optional<T>> parsed = new HashMap<>();
            for (SettingsTable.Stored row : found) {
                if (row.encrypted() != null) {
                    parsed.put(row.version(), parse(row.name(), row.encrypted()));
                } else if (row.version() != null) {
                    parsed.put(row.version(), byVersion.getOrDefault(row.version(), Optional.empty()));
                }
            }
            byVersion = parsed;
            rows = found;
            merge();
        }
        return all;
    }

    private synchronized void merge() {
        Map<String, Entry<T>> entries = new TreeMap<>();
        Set<String> failed = new HashSet<>();
        if (!kind.hasRowsForFile()) {
            declared.forEach((name, item) -> entries.put(name, new Entry<>(item, Instant.EPOCH, Origin.FILE)));
        }
        for (SettingsTable.Stored row : rows) {
            T fromFile = declared.get(row.name());
            if (fromFile != null) {
                entries.put(row.name(), new Entry<>(fromFile, row.createdAt(), Origin.FILE));
            } else if (row.version() != null) {
                requireNonNull(byVersion.get(row.version()))
                        .ifPresentOrElse(
                                item -> entries.put(row.name(), new Entry<>(item, row.createdAt(), Origin.API)),
                                () -> failed.add(row.name()));
            }
        }
        unreadable = failed;
        if (!entries.equals(all) || !areWatchersCurrent) {
            all = Collections.unmodifiableMap(entries);
            // If a watcher fails, the next reload calls them all again.
            areWatchersCurrent = false;
            watchers.forEach(watcher -> watcher.accept(all));
            areWatchersCurrent = true;
        }
    }

    /** Keeps the current object if only the encryption has changed, so that its connections stay open. */
    private Optional<T> parse(String name, String encrypted) {
        try {
            Secret settings = table.decrypt(name, encrypted);
            T current = named(name);
            return Optional.of(
                    current != null && current.settingsJson().equals(settings)
                            ? current
                            : kind.reader().apply(name, Fields.ofJson(Json.parseObject(settings.value()))));
        } catch (MalformedException | InvalidFieldException e) {
            if (!declared.containsKey(name)) {
                LOG.errorf("The %s %s cannot be used until it is put again: %s", kind.name(), name, e.getMessage());
            }
            return Optional.empty();
        }
    }
}
