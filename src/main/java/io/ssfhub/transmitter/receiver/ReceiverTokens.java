package io.ssfhub.transmitter.receiver;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Digest;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.database.Database;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Generates the receivers' bearer tokens, and stores their digests. A token has 256 random bits, so a fast hash is
 * safe.
 */
@Singleton
public final class ReceiverTokens {
    private static final String PREFIX = "ssfrcv_";

    private final Database database;

    /** Concurrent requests share one query, so that wrong tokens cannot occupy the database. */
    private final Uni<Map<String, String>> namesByDigest = Batcher.sharedFreshRead(this::read);

    ReceiverTokens(Database database) {
        this.database = database;
    }

    /** Generates a token if the receiver has none. */
    public Uni<Optional<Secret>> generateIfAbsent(String receiver) {
        return generate(receiver, " and token_digest is null");
    }

    /** Generates a token that replaces the current one at once. The result is empty if the receiver does not exist. */
    public Uni<Optional<Secret>> replace(String receiver) {
        return generate(receiver, "");
    }

    public Uni<Void> revoke(String receiver) {
        return database.execute("update receiver set token_digest = null where name = $1", receiver)
                .replaceWithVoid();
    }

    /** Returns the names of the receivers that have a generated token. */
    public Uni<Set<String>> owners() {
        return namesByDigest.map(all -> Set.copyOf(all.values()));
    }

    Uni<Optional<String>> ownerOf(String token) {
        return token.startsWith(PREFIX)
                ? namesByDigest.map(all -> Optional.ofNullable(all.get(Digest.hex(token))))
                : Unis.now(Optional.empty());
    }

    private Uni<Optional<Secret>> generate(String receiver, String condition) {
        Secret token = new Secret(PREFIX + Secret.generate().value());
        return database.execute(
                        "update receiver set token_digest = $2 where name = $1" + condition,
                        receiver,
                        Digest.hex(token.value()))
                .map(rows -> rows.rowCount() == 0 ? Optional.empty() : Optional.of(token));
    }

    private Uni<Map<String, String>> read() {
        return database.execute("select token_digest, name from receiver where token_digest is not null")
                .map(rows -> rows.stream().collect(Collectors.toMap(row -> row.getString(0), row -> row.getString(1))));
    }
}
