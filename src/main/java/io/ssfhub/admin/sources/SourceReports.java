package io.ssfhub.admin.sources;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.observation.UnmatchableEvents;
import io.ssfhub.ingest.inbox.LastEvents;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.registry.Origin;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.connection.SourceWarnings;
import io.ssfhub.source.discovery.TransmitterMetadata;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.source.stream.StreamConfiguration;
import io.ssfhub.source.stream.StreamStore;
import io.ssfhub.source.stream.StreamSubjects;
import io.ssfhub.source.stream.StreamSuspensions;
import io.ssfhub.validation.token.Trait;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects the status of each source, for the API and for metrics. */
@Singleton
final class SourceReports {
    private static final String OAUTH = "urn:ietf:rfc:6749";
    private static final String MUTUAL_TLS = "urn:ietf:rfc:8705";
    private static final Set<String> TOKEN_SCHEMES = Set.of(OAUTH, "urn:ietf:rfc:6750", "urn:ietf:rfc:9449");

    private final SourceRegistry registry;
    private final StreamStore streams;
    private final StreamSubjects subjects;
    private final StreamSuspensions suspensions;
    private final LastEvents lastEvents;
    private final SourceWarnings sightings;
    private final UnmatchableEvents unmatchable;
    private final HubConfig config;
    private final Clock clock;

    SourceReports(
            SourceRegistry registry,
            StreamStore streams,
            StreamSubjects subjects,
            StreamSuspensions suspensions,
            LastEvents lastEvents,
            SourceWarnings sightings,
            UnmatchableEvents unmatchable,
            HubConfig config,
            Clock clock) {
        this.registry = registry;
        this.unmatchable = unmatchable;
        this.streams = streams;
        this.subjects = subjects;
        this.suspensions = suspensions;
        this.lastEvents = lastEvents;
        this.sightings = sightings;
        this.config = config;
        this.clock = clock;
    }

    /** Returns the status of each source, in the same order as the argument. */
    Uni<List<SourceStatus>> statuses(List<SourceConnection> connections) {
        List<Source> sources =
                connections.stream().map(SourceConnection::source).toList();
        Instant verificationCutoff = clock.instant().minus(config.streams().verificationTimeout());
        return streams.read(sources.stream().filter(Source::hasManagedStream).toList())
                .chain(records -> suspensions
                        .all()
                        .map(suspended -> connections.stream()
                                .map(connection -> SourceStatus.of(
                                        connection,
                                        records.get(connection.source().name()),
                                        connection.source().hasManagedStream()
                                                ? suspended.get(
                                                        connection.source().name())
                                                : null,
                                        verificationCutoff))
                                .toList()));
    }

    /** Returns the report of each source, in the same order as the argument. */
    Uni<List<SourceReport>> describe(List<SourceConnection> connections) {
        Map<String, Source> sources = connections.stream()
                .map(SourceConnection::source)
                .collect(Collectors.toMap(Source::name, source -> source));
        return Uni.combine()
                .all()
                .unis(
                        statuses(connections),
                        subjects.summaries(),
                        lastEvents.aboutSubjects(List.copyOf(sources.keySet())),
                        sightings.current(sources),
                        unmatchable.warnings(sources))
                .usingConcurrencyOf(1)
                .with((statuses, summaries, lastEventTimes, sighted, unmatched) -> IntStream.range(
                                0, connections.size())
                        .mapToObj(i -> {
                            SourceConnection connection = connections.get(i);
                            String name = connection.source().name();
                            List<String> warnings = warnings(
                                    connection, statuses.get(i), summaries.get(name), lastEventTimes.get(name) != null);
                            warnings.addAll(sighted.getOrDefault(name, List.of()));
                            warnings.addAll(unmatched.getOrDefault(name, List.of()));
                            return describe(connection, statuses.get(i), lastEventTimes.get(name), warnings);
                        })
                        .toList());
    }

    /** Deletes what the status of a deleted source was made from, so that a new source of that name starts clean. */
    Uni<Void> forget(String source) {
        return unmatchable.forget(source).chain(() -> sightings.forget(source)).chain(() -> suspensions.resume(source));
    }

    private SourceReport describe(
            SourceConnection connection, SourceStatus status, @Nullable Instant lastEventAt, List<String> warnings) {
        Source source = connection.source();
        Registry.Entry<Source> entry = registry.cached().get(source.name());
        return new SourceReport(
                source.name(),
                entry == null ? Origin.API : entry.origin(),
                source.maskedSettings(),
                source.delivery() == DeliveryMethod.POLL ? null : source.pushUrl(config.publicUrl()),
                null,
                status.report(lastEventAt, warnings, ConnectionSteps.of(connection, status)));
    }

    private static List<String> warnings(
            SourceConnection connection,
            SourceStatus status,
            StreamSubjects.@Nullable Summary subjects,
            boolean hasEvents) {
        List<String> warnings = new ArrayList<>();
        Source source = connection.source();
        TransmitterMetadata metadata = connection.cachedMetadata();
        StreamConfiguration stream = status.record() == null ? null : status.record().stream();
        if (status.suspendedAt() != null) {
            warnings.add("Stream management is suspended: the hub does not create, repair or verify the stream.");
            if (stream != null && !stream.uses(source.delivery())) {
                warnings.add(
                        "The stream still has the previous delivery method, so no events arrive until you resume.");
            }
        }
        if (stream != null && List.of().equals(stream.eventsDelivered())) {
            warnings.add("The transmitter delivers none of the event types that were asked for.");
        }
        if (subjects != null && subjects.rejected() > 0) {
            warnings.add("The transmitter rejected " + subjects.rejected() + " of the subjects; for one, "
                    + subjects.sampleRejectionReason() + ".");
        }
        if (!source.hasConfiguredIssuer() && source.policy().tokenIssuers().isEmpty()) {
            warnings.add(
                    "The source has no issuer, so its events match tokens by email and phone number, and not by id.");
        }
        if (source.customJson() != null
                && source.jwksUri() != null
                && source.audiences().isEmpty()
                && source.pushAuthorization() == null) {
            warnings.add("Whatever the key set signs is taken. If it signs for others too,"
                    + " set audience or push_authorization.");
        }
        if (metadata == null) {
            return warnings;
        }
        boolean noSubjects = source.stream().subjects().isEmpty() && (subjects == null || subjects.included() == 0);
        if (source.hasManagedStream() && metadata.startsWithoutSubjects() && noSubjects && !hasEvents) {
            warnings.add(
                    "The stream has no subjects, and the transmitter's default_subjects is NONE: no events come unless"
                            + " subjects are added, or the transmitter is set to send all to this client.");
        }
        List<String> schemes = metadata.authorizationSchemes();
        boolean usable = !Collections.disjoint(schemes, TOKEN_SCHEMES)
                || (schemes.contains(MUTUAL_TLS) && source.network().clientCertificate() != null);
        if (source.hasManagedStream() && !schemes.isEmpty() && !usable) {
            warnings.add("The transmitter's authorization_schemes are " + Text.quoted(String.join(", ", schemes))
                    + ", and the source is set up for none of them"
                    + (schemes.contains(MUTUAL_TLS) ? "; give it a client_certificate." : "."));
        }
        if (source.profile().has(Trait.INTEROP_METADATA)
                && !metadata.interoperabilityGaps().isEmpty()) {
            warnings.add("Against the interoperability profile, the transmitter's metadata lacks "
                    + String.join(", ", metadata.interoperabilityGaps()) + ".");
        }
        return warnings;
    }
}
