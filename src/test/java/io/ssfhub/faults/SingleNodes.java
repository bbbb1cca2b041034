package io.ssfhub.faults;

import static org.awaitility.Awaitility.await;

import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.support.Services;
import io.ssfhub.support.TcpProxy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The embedded PostgreSQL and Kafka, behind proxies that can cut the hubs' connections. */
final class SingleNodes implements Infrastructure {
    final Services services;
    final TcpProxy toDatabase;

    /** Each replica's own route to Kafka. The list is empty if the replicas connect directly. */
    final List<TcpProxy> toKafka = new ArrayList<>();

    private final Path folder;

    SingleNodes(Path folder) throws IOException {
        this.folder = folder;
        services = new Services(folder);
        toDatabase = TcpProxy.to(services.databasePort());
    }

    void routeKafkaThroughProxies() throws IOException {
        toKafka.addAll(List.of(TcpProxy.toKafka(services.kafkaPort()), TcpProxy.toKafka(services.kafkaPort())));
    }

    @Override
    public Map<String, String> environment(int replica) {
        Map<String, String> environment = services.environment(toDatabase.port());
        if (!toKafka.isEmpty()) {
            environment.put(
                    "KAFKA_BOOTSTRAP_SERVERS",
                    "127.0.0.1:" + toKafka.get(replica).port());
        }
        return environment;
    }

    @Override
    public Connection connect() throws SQLException {
        return services.connect();
    }

    void disconnectKafka() throws IOException {
        for (TcpProxy proxy : toKafka) {
            proxy.disconnect();
        }
    }

    void reconnect() {
        toDatabase.reconnect();
        toKafka.forEach(TcpProxy::reconnect);
    }

    void crashKafka() throws IOException {
        crash("kafka");
        await().atMost(TO_RESTART).until(() -> Ports.acceptsConnections(services.kafkaPort()));
    }

    @Override
    public void crashPostgres(Duration time) throws IOException {
        crash("postgresql");
        toDatabase.disconnect();
        Fault.last(time);
        await().atMost(TO_RESTART)
                .ignoreExceptions()
                .untilAsserted(() -> connect().close());
        toDatabase.reconnect();
    }

    /** Kills the service, as a power cut would. Its supervisor starts it again a second later. */
    private void crash(String service) throws IOException {
        long pid = Long.parseLong(
                Files.readString(folder.resolve("services/" + service + ".pid")).split(" ")[0]);
        ProcessHandle server = ProcessHandle.current()
                .children()
                .filter(child -> child.pid() == pid)
                .findFirst()
                .orElseThrow();
        List<ProcessHandle> workers = server.descendants().toList();
        server.destroyForcibly();
        workers.forEach(ProcessHandle::destroyForcibly);
        server.onExit().join();
    }

    @Override
    public void close() throws IOException {
        for (TcpProxy proxy : toKafka) {
            proxy.close();
        }
        toDatabase.close();
        services.close();
    }
}
