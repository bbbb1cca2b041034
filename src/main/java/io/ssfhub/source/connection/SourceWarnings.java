package io.ssfhub.source.connection;

import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.Source;
import io.ssfhub.validation.token.IssuerSpellings;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;

/** Logs and stores misbehavior of a transmitter that makes no step fail, so that every replica can report it. */
@Singleton
public final class SourceWarnings {
    private static final Logger LOG = Logger.getLogger(SourceWarnings.class);
    private static final Duration WRITE_INTERVAL = Duration.ofMinutes(1);
    private static final String UPSERT = """
            insert into source_warning values ($1, $2, $3, $4)
            on conflict (source, kind) do update set detail = $3, seen_at = $4""";

    /** The kinds of misbehavior. */
    public enum Kind {
        /** The detail is the {@code jti} of a SET that keeps coming back. */
        IGNORED_ACKNOWLEDGEMENTS,
        /** The detail is the spelling of the issuer that a rejected SET had. */
        ISSUER_SPELLING
    }

    private record Sighting(String source, Kind kind, String detail, Instant at) {}

    private record Key(String source, Kind kind) {}

    private final Database database;
    private final Clock clock;
    private final Map<Key, Instant> lastWritten = new ConcurrentHashMap<>();

    SourceWarnings(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    /** Records a sighting, at most once a minute for each source and kind. This never fails. */
    public Uni<Void> add(Source source, Kind kind, String detail) {
        Sighting sighting = new Sighting(source.name(), kind, Text.printable(detail, 1000), clock.instant());
        Instant before = lastWritten.get(new Key(source.name(), kind));
        if (before != null && sighting.at().isBefore(before.plus(WRITE_INTERVAL))) {
            return Unis.done();
        }
        lastWritten.put(new Key(source.name(), kind), sighting.at());
        if (before == null || sighting.at().isAfter(before.plus(lifetime(kind)))) {
            LOG.warnf("Source %s: %s", source.name(), describe(sighting, source));
        }
        return database.execute(UPSERT, source.name(), Json.label(kind), sighting.detail(), sighting.at())
                .replaceWithVoid()
                .onFailure()
                .invoke(failure -> LOG.debug("A warning was not stored", failure))
                .onFailure()
                .recoverWithNull();
    }

    /** Returns each source's warnings. A warning ends when its cause is fixed or has not been seen for a while. */
    public Uni<Map<String, List<String>>> current(Map<String, Source> sources) {
        return database.list(
                        row -> new Sighting(
                                row.getString(0),
                                Json.parseEnum(Kind.class, row.getString(1)),
                                row.getString(2),
                                row.getOffsetDateTime(3).toInstant()),
                        "select source, kind, detail, seen_at from source_warning where source = any($1) order by kind",
                        (Object) sources.keySet().toArray(String[]::new))
                .map(sightings -> {
                    Map<String, List<String>> warnings = new HashMap<>();
                    for (Sighting sighting : sightings) {
                        Source source = requireNonNull(sources.get(sighting.source()));
                        if (stillApplies(sighting, source)) {
                            warnings.computeIfAbsent(source.name(), name -> new ArrayList<>())
                                    .add(describe(sighting, source));
                        }
                    }
                    return warnings;
                });
    }

    public Uni<Void> forget(String source) {
        lastWritten.keySet().removeIf(key -> key.source().equals(source));
        return database.execute("delete from source_warning where source = $1", source)
                .replaceWithVoid();
    }

    private static Duration lifetime(Kind kind) {
        return switch (kind) {
            case IGNORED_ACKNOWLEDGEMENTS -> Duration.ofMinutes(10);
            case ISSUER_SPELLING -> Duration.ofDays(7);
        };
    }

    private boolean stillApplies(Sighting sighting, Source source) {
        return clock.instant().isBefore(sighting.at().plus(lifetime(sighting.kind())))
                && switch (sighting.kind()) {
                    case IGNORED_ACKNOWLEDGEMENTS -> source.delivery() == DeliveryMethod.POLL;
                    case ISSUER_SPELLING ->
                        !source.hasIssuer(sighting.detail())
                                && IssuerSpellings.areEquivalent(source.issuer(), sighting.detail());
                };
    }

    private static String describe(Sighting sighting, Source source) {
        return switch (sighting.kind()) {
            case IGNORED_ACKNOWLEDGEMENTS ->
                "The transmitter ignores acknowledgements: it keeps sending SETs that the hub has acknowledged, such"
                        + " as " + Text.quoted(sighting.detail()) + ". Each is stored once, but they can crowd out"
                        + " new SETs. If the transmitter reads the older field 'acks', use the profile legacy.";
            case ISSUER_SPELLING ->
                "Signed SETs were rejected because their iss is " + Text.quoted(sighting.detail())
                        + ", which differs only in spelling from the source's issuer " + Text.quoted(source.issuer())
                        + ". Add it to issuer_aliases, then revalidate the rejected SETs.";
        };
    }
}
