package io.ssfhub.platform.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetServer;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import io.vertx.sqlclient.SqlConnection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrimaryConnectorUnitTest {
    /** The length of PostgreSQL's SSLRequest message. */
    private static final int TLS_REQUEST_LENGTH = 8;

    private record Settings(
            Optional<String> sslrootcert,
            Optional<String> sslcert,
            Optional<String> sslkey,
            Optional<String> sslpassword,
            int connectTimeout,
            Optional<Boolean> pgbouncer,
            boolean requiresChannelBinding)
            implements DatabaseSettings {}

    private final Vertx vertx = Vertx.vertx();
    private final AtomicInteger opened = new AtomicInteger();
    private final AtomicInteger closed = new AtomicInteger();

    @AfterEach
    void stop() {
        vertx.close();
    }

    @ParameterizedTest
    @CsvSource({"PREFER, 2, no answer in 2 s", "REQUIRE, 1, does not handle SSL"})
    void closesEverySocketToServerThatDeclinesTlsAndThenStaysSilent(SslMode mode, int sockets, String problem) {
        NetServer server = vertx.createNetServer()
                .connectHandler(socket -> {
                    opened.incrementAndGet();
                    socket.closeHandler(ignored -> closed.incrementAndGet()).handler(message -> {
                        if (message.length() == TLS_REQUEST_LENGTH) {
                            socket.write(Buffer.buffer("N"));
                        }
                    });
                })
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join();
        PgConnectOptions options = new PgConnectOptions()
                .setHost("127.0.0.1")
                .setPort(server.actualPort())
                .setSslMode(mode)
                .setTrustAll(true);
        Optional<String> none = Optional.empty();
        Settings settings = new Settings(none, none, none, none, 2, Optional.empty(), false);

        Future<SqlConnection> connection = new PrimaryConnector(
                        vertx, List.of(options), settings, new OpenConnections())
                .connect(vertx.getOrCreateContext());

        await().until(connection::isComplete);
        assertThat(connection.cause()).hasMessageContaining(problem);
        await().untilAsserted(() -> assertThat(closed).hasValue(sockets));
        assertThat(opened).hasValue(sockets);
    }
}
