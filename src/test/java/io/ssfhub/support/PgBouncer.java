package io.ssfhub.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ssfhub.cli.embedded.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * PgBouncer in transaction mode, in front of one server of a {@link PostgresCluster}. It uses its server connections in
 * turn, so that a client which relies on a session fails at once.
 */
public final class PgBouncer implements AutoCloseable {
    private final int port = Ports.findFree();
    private final Process process;

    public PgBouncer(Path folder, PostgresCluster.Server server) throws IOException {
        String program = Programs.require("pgbouncer");
        Files.createDirectories(folder);
        Path users = Files.writeString(
                folder.resolve("users"), "\"%s\" \"%s\"\n".formatted(PostgresCluster.USER, PostgresCluster.PASSWORD));
        Path settings = Files.writeString(folder.resolve("pgbouncer.ini"), """
                [databases]
                * = host=127.0.0.1 port=%d
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = scram-sha-256
                auth_file = %s
                pool_mode = transaction
                default_pool_size = 5
                server_round_robin = 1
                """.formatted(server.port(), port, users));
        Path log = folder.resolve("pgbouncer.log");
        process = new ProcessBuilder(Programs.withoutRoot(List.of(program, settings.toString())))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        await().atMost(Duration.ofMinutes(1)).until(() -> !process.isAlive() || Ports.acceptsConnections(port));
        assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
    }

    public int port() {
        return port;
    }

    public String url(String database) {
        return "postgresql://%s:%s@127.0.0.1:%d/%s"
                .formatted(PostgresCluster.USER, PostgresCluster.PASSWORD, port, database);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
