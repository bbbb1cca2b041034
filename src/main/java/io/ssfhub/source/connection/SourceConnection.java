package io.ssfhub.source.connection;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.Backoff;
import io.ssfhub.platform.async.RecurringTask;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.credentials.Credentials;
import io.ssfhub.platform.httpclient.OutboundClient;
import io.ssfhub.platform.httpclient.OutboundClientFactory;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Report;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.source.discovery.Discovery;
import io.ssfhub.source.discovery.TransmitterMetadata;
import io.ssfhub.source.oauth.PushTokenVerifier;
import io.ssfhub.source.oauth.SourceCredentialsFactory;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.source.stream.ManagedStream;
import io.ssfhub.source.stream.StreamDependencies;
import io.ssfhub.source.stream.StreamSupervisor;
import io.ssfhub.validation.token.KeySet;
import io.ssfhub.validation.token.SetExpectations;
import io.vertx.core.Vertx;
import java.time.Clock;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The runtime state of one source on this replica: its HTTP client, keys, credentials and stream. When the source's
 * settings change, the connection is closed and replaced by a new one.
 */
public final class SourceConnection implements AutoCloseable {
    private static final Duration KEY_REFRESH_INTERVAL = Duration.ofMinutes(5);

    private static final Duration RECORD_REFRESH_INTERVAL = Duration.ofSeconds(2);

    private final Source source;
    private final OutboundClientFactory clients;
    private final OutboundClient client;
    private final Discovery discovery;
    private final Credentials credentials;
    private final KeySet keys;
    private final @Nullable PushTokenVerifier pushTokens;
    private final RecurringTask keyRefresh;
    private final @Nullable ManagedStream stream;
    private final @Nullable StreamSupervisor supervisor;
    private final List<Runnable> onClose = new CopyOnWriteArrayList<>();
    private volatile @Nullable Report keyFailure;

    SourceConnection(
            Source source,
            OutboundClientFactory clients,
            SourceCredentialsFactory credentialsFactory,
            PushTokenVerifier.Factory pushVerifiers,
            StreamDependencies streams,
            SourceRegistry sources,
            Vertx vertx,
            Clock clock) {
        this.source = source;
        this.clients = clients;
        this.client = clients.open(source.network());
        this.discovery = new Discovery(source, client);
        this.credentials = credentialsFactory.of(source, client, discovery);
        this.pushTokens = source.pushOAuth() == null ? null : pushVerifiers.open(source.pushOAuth(), clients);
        this.keys = new KeySet(clock, this::readKeySet);
        this.keyRefresh = new RecurringTask(
                vertx,
                "Keys of " + source.name(),
                Backoff.REMOTE,
                () -> keys.refresh().replaceWith(KEY_REFRESH_INTERVAL));
        this.stream = source.hasManagedStream() ? streams.open(source, discovery, credentials) : null;
        this.supervisor =
                stream == null ? null : new StreamSupervisor(source, stream, discovery, streams, sources, vertx);
        if (supervisor != null) {
            // A new stream shows that the transmitter is reachable again, so do not wait for the backoff to end.
            supervisor.whenStreamChanges(() -> {
                if (keyFailure != null) {
                    keyRefresh.wake();
                }
            });
        }
        if (source.hasKeySet()) {
            keyRefresh.wake();
        }
        if (stream != null && source.delivery() == DeliveryMethod.PUSH) {
            // Keep the stream record cached on every replica, because any replica may receive the next push while the
            // database is down.
            Uni<Duration> read = stream.record()
                    .fresh()
                    .replaceWith(RECORD_REFRESH_INTERVAL)
                    .onFailure()
                    .recoverWithItem(RECORD_REFRESH_INTERVAL);
            RecurringTask recordRefresh =
                    new RecurringTask(vertx, "Stream of " + source.name(), Backoff.LOCAL, () -> read);
            onClose.add(recordRefresh::stop);
            recordRefresh.wake();
        }
    }

    private Uni<JsonNode> readKeySet() {
        return discovery
                .fetchKeySet()
                .invoke(() -> keyFailure = null)
                .onFailure(StepFailedException.class)
                .call(failure -> {
                    keyFailure = failure.report();
                    return failure.step() == Step.KEYS ? discovery.refreshMetadataAfter(failure) : Unis.done();
                });
    }

    public Source source() {
        return source;
    }

    OutboundClientFactory clients() {
        return clients;
    }

    public KeySet keys() {
        return keys;
    }

    /** Returns the verifier of the pushes' access tokens, or null if the source's pushes have none. */
    public @Nullable PushTokenVerifier pushTokens() {
        return pushTokens;
    }

    /** Returns why this replica's latest fetch of the key set failed, or null if it did not fail. */
    public @Nullable Report keyFailure() {
        return keyFailure;
    }

    public @Nullable TransmitterMetadata cachedMetadata() {
        return discovery.metadata().cachedValue();
    }

    public Credentials credentials() {
        return credentials;
    }

    /** Returns the managed stream, or null if the hub does not manage a stream for this source. */
    public @Nullable ManagedStream stream() {
        return stream;
    }

    public @Nullable StreamSupervisor supervisor() {
        return supervisor;
    }

    public SetExpectations expectations(List<String> streamAudiences, Duration clockSkew) {
        Set<String> audiences = new HashSet<>(source.audiences());
        Set<String> critical = new HashSet<>(source.tokens().criticalSubjectMembers());
        audiences.addAll(streamAudiences);
        TransmitterMetadata metadata = cachedMetadata();
        if (metadata != null) {
            critical.addAll(metadata.criticalSubjectMembers());
        }
        return new SetExpectations(
                source.profile(),
                source.issuer(),
                source.issuerAliases(),
                audiences,
                critical,
                source.policy().omittedData(),
                clockSkew);
    }

    public void whenClosed(Runnable listener) {
        onClose.add(listener);
    }

    @Override
    public void close() {
        onClose.forEach(Runnable::run);
        keyRefresh.stop();
        if (supervisor != null) {
            supervisor.close();
        }
        if (pushTokens != null) {
            pushTokens.close();
        }
        client.close();
    }
}
