package io.ssfhub.ingest.poll;

import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.ingest.receive.IngestService;
import io.ssfhub.ingest.receive.SetIngest;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.connection.SourceConnections;
import io.ssfhub.source.connection.SourceWarnings;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.stream.StreamStore;
import io.vertx.core.Vertx;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;

/** Runs a {@link Poller} for each polled source. */
@Singleton
public final class Pollers {
    /**
     * The threads that verify polled SETs. The queue stays bounded because each poller submits the SETs of only one
     * response at a time.
     */
    private final ExecutorService verifierPool = Executors.newWorkStealingPool();

    private final SourceConnections connections;
    private final Function<SourceConnection, Poller> factory;
    private final Map<SourceConnection, Poller> running = new ConcurrentHashMap<>();

    Pollers(
            SourceConnections connections,
            IngestService ingestService,
            SetIngest setIngest,
            StreamStore store,
            SourceWarnings warnings,
            HubConfig config,
            Vertx vertx) {
        this.connections = connections;
        this.factory = connection -> new Poller(
                connection,
                new PollBatchProcessor(verifierPool, connection.source().name(), ingestService, setIngest),
                store,
                warnings,
                config.poll(),
                vertx);
    }

    @PreDestroy
    void close() {
        verifierPool.shutdown();
    }

    void start(@Observes StartupEvent event) {
        connections.watch(connection -> {
            if (connection.source().delivery() == DeliveryMethod.POLL) {
                Poller poller = factory.apply(connection);
                running.put(connection, poller);
                connection.whenClosed(() -> {
                    poller.stop();
                    running.remove(connection);
                });
                poller.start();
            }
        });
    }

    /**
     * Stores and acknowledges the SETs that remain in a polled stream. Returns false if the timeout expired first. The
     * caller must hold the stream's lease.
     */
    public Uni<Boolean> drain(SourceConnection connection, Duration timeout) {
        Poller poller = running.get(connection);
        return poller == null ? Unis.now(true) : poller.drain(System.nanoTime() + timeout.toNanos());
    }
}
