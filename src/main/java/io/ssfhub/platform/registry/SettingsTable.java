package io.ssfhub.platform.registry;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.EncryptedColumn;
import io.ssfhub.platform.database.SecretBox;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the table of one kind of item. It has the columns {@code name}, {@code sealed} and {@code since}.
 */
final class SettingsTable {
    /**
     * One row.
     *
     * @param version the end of the ciphertext, which changes with every write; null for an item from the file
     * @param encrypted null if the caller already has this version
     */
    record Stored(
            String name,
            Instant createdAt,
            @Nullable String version,
            @Nullable String encrypted) {}

    private final EncryptedColumn column;
    private final Database database;
    private final SecretBox secretBox;
    private final Clock clock;

    SettingsTable(EncryptedColumn column, Database database, SecretBox secretBox, Clock clock) {
        this.column = column;
        this.database = database;
        this.secretBox = secretBox;
        this.clock = clock;
    }

    Uni<List<Stored>> read(Set<String> knownVersions) {
        return database.list(
                row -> new Stored(
                        row.getString(0), row.getOffsetDateTime(1).toInstant(), row.getString(2), row.getString(3)),
                "select name, since, name || ' ' || right(sealed, 32), case when name || ' ' || right(sealed, 32)"
                        + " <> all($1) then sealed end from " + column.table() + " order by name",
                (Object) knownVersions.toArray(String[]::new));
    }

    Secret decrypt(String name, String encrypted) {
        return new Secret(secretBox.decrypt(column.locationOf(name), encrypted));
    }

    Uni<?> write(Configured item) {
        return database.execute(
                "insert into " + column.table()
                        + " (name, sealed, since) values ($1, $2, $3) on conflict (name) do update set sealed = $2",
                item.name(),
                secretBox.encrypt(
                        column.locationOf(item.name()), item.settingsJson().value()),
                clock.instant());
    }

    Uni<?> addWithoutSettings(Set<String> names) {
        return database.execute(
                "insert into " + column.table() + " (name, since) select unnest($1::text[]), $2 on conflict do nothing",
                names.toArray(String[]::new),
                clock.instant());
    }

    Uni<?> delete(String name) {
        return database.execute("delete from " + column.table() + " where name = $1", name);
    }
}
