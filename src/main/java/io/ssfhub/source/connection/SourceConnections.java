package io.ssfhub.source.connection;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.httpclient.OutboundClientFactory;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.source.oauth.PushTokenVerifier;
import io.ssfhub.source.oauth.SourceCredentialsFactory;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.source.stream.StreamDependencies;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one {@link SourceConnection} open for each source. Opening a connection does not wait for the network, so a
 * slow transmitter cannot delay other sources.
 */
@Singleton
public final class SourceConnections {
    private final SourceRegistry sources;
    private final OutboundClientFactory outbound;
    private final BiFunction<Source, OutboundClientFactory, SourceConnection> opener;
    private final Map<String, SourceConnection> open = new ConcurrentHashMap<>();
    private final List<Consumer<SourceConnection>> listeners = new ArrayList<>();
    private boolean stopped;

    SourceConnections(
            SourceRegistry sources,
            OutboundClientFactory outbound,
            SourceCredentialsFactory credentials,
            PushTokenVerifier.Factory pushVerifiers,
            StreamDependencies streams,
            Vertx vertx,
            Clock clock) {
        this.sources = sources;
        this.outbound = outbound;
        this.opener = (source, clients) ->
                new SourceConnection(source, clients, credentials, pushVerifiers, streams, sources, vertx, clock);
    }

    void start(@Observes StartupEvent event) {
        sources.watch(this::syncWithSources);
    }

    synchronized void stop(@Observes @Priority(1) ShutdownEvent event) {
        syncWithSources(Map.of());
        stopped = true;
    }

    private synchronized void syncWithSources(Map<String, Source> currentSources) {
        if (stopped) {
            return;
        }
        for (SourceConnection connection : List.copyOf(open.values())) {
            String name = connection.source().name();
            if (!connection.source().equals(currentSources.get(name))) {
                connection.close();
                // The connection of a changed source stays in the map until its replacement is added below. Otherwise a
                // push in between would get a 404.
                if (!currentSources.containsKey(name)) {
                    open.remove(name);
                }
            }
        }
        currentSources.forEach((name, source) -> {
            SourceConnection current = open.get(name);
            if (current == null || !current.source().equals(source)) {
                SourceConnection opened = opener.apply(source, clientsFor(source, current));
                listeners.forEach(listener -> listener.accept(opened));
                open.put(name, opened);
            }
        });
    }

    /** A changed source keeps its concurrency limit, so that the requests of its old connection still count. */
    private OutboundClientFactory clientsFor(Source source, @Nullable SourceConnection old) {
        Integer limit = source.calls().maxConcurrentRequests();
        if (limit == null) {
            return outbound;
        }
        return old != null && limit.equals(old.source().calls().maxConcurrentRequests())
                ? old.clients()
                : outbound.limitedTo(limit);
    }

    /** Calls the listener for every open connection, and for every connection that is opened later. */
    public synchronized void watch(Consumer<SourceConnection> listener) {
        listeners.add(listener);
        open.values().forEach(listener);
    }

    public Optional<SourceConnection> cached(String name) {
        return Optional.ofNullable(open.get(name));
    }

    /** Reloads the sources from the database, then returns the connection of the named source. */
    public Uni<Optional<SourceConnection>> fresh(String name) {
        return ResourceNames.isValid(name)
                ? sources.reload().map(reloaded -> cached(name))
                : Unis.now(Optional.empty());
    }

    /** The same as {@link #fresh}, but fails with status 404 if there is no such source. */
    public Uni<SourceConnection> find(String name) {
        return fresh(name)
                .map(found -> found.orElseThrow(
                        () -> new ProblemException(404, "no source has the name " + Text.quoted(name))));
    }

    /** Returns all open connections, sorted by source name. */
    public List<SourceConnection> all() {
        return List.copyOf(new TreeMap<>(open).values());
    }
}
