package io.ssfhub.platform.database;

import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Secret;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxException;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgConnection;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jboss.logging.Logger;

/**
 * Opens the pool's connections, and only to a server that accepts writes. It tries the host that last did so, and then
 * the others in turn.
 */
final class PrimaryConnector {
    private static final Logger LOG = Logger.getLogger(PrimaryConnector.class);
    private static final String PROBE = """
            select current_setting('transaction_read_only') = 'on', pg_backend_pid(),
                extract(epoch from pg_postmaster_start_time())::text""";

    /** The start time tells servers apart when one address leads to each of them in turn. */
    private record Primary(int index, String startTime) {}

    private record Opened(SqlConnection connection, String serverStartTime) {}

    private final Vertx vertx;
    private final List<PgConnectOptions> servers;
    private final DatabaseSettings settings;
    private final DatabaseTls tls;
    private final OpenConnections connections;
    private final AtomicReference<Primary> primary = new AtomicReference<>();
    private final AtomicBoolean hasPooler;

    PrimaryConnector(
            Vertx vertx, List<PgConnectOptions> servers, DatabaseSettings settings, OpenConnections connections) {
        this.vertx = vertx;
        this.servers = servers;
        this.settings = settings;
        this.tls = new DatabaseTls(
                settings.sslrootcert().orElse(null),
                settings.sslcert().orElse(null),
                settings.sslkey().orElse(null),
                settings.sslpassword().map(Secret::new).orElse(null));
        this.connections = connections;
        this.hasPooler = new AtomicBoolean(settings.pgbouncer().orElse(false));
    }

    Future<SqlConnection> connect(Context context) {
        Primary last = primary.get();
        return connect(context, last == null ? 0 : last.index(), new ArrayList<>());
    }

    private Future<SqlConnection> connect(Context context, int index, List<String> problems) {
        PgConnectOptions server = servers.get(index);
        long startedNanos = System.nanoTime();
        ConnectionAttempt attempt = new ConnectionAttempt(vertx, context);
        return open(attempt, server)
                .timeout(settings.connectTimeout(), TimeUnit.SECONDS)
                .map(opened -> {
                    Primary current = new Primary(index, opened.serverStartTime());
                    Primary previous = primary.getAndSet(current);
                    if (previous != null && !previous.equals(current)) {
                        LOG.infof("The database has failed over or restarted; the primary is now %s", name(server));
                        // The previous primary may have gone silent, and its connections would then only time out.
                        connections.closeOpenedBefore(startedNanos);
                    }
                    connections.add(opened.connection());
                    return opened.connection();
                })
                .recover(failure -> {
                    attempt.abandon();
                    problems.add(name(server) + ": "
                            + (failure instanceof TimeoutException
                                    ? "no answer in " + settings.connectTimeout() + " s"
                                    : Text.rootCauseMessage(failure)));
                    return problems.size() < servers.size()
                            ? connect(context, (index + 1) % servers.size(), problems)
                            : Future.failedFuture(new VertxException(String.join("; ", problems), true));
                });
    }

    private Future<Opened> open(ConnectionAttempt attempt, PgConnectOptions server) {
        boolean viaPooler = hasPooler.get();
        return attempt.connect(() -> options(server, viaPooler))
                .compose(connection -> connection
                        .exceptionHandler(failure -> LOG.debug("A new connection failed", failure))
                        .query(PROBE)
                        .execute()
                        .compose(rows -> {
                            Row probe = rows.iterator().next();
                            if (probe.getBoolean(0)) {
                                connection.close();
                                return Future.failedFuture("the server is read-only");
                            }
                            if (!viaPooler && detectPooler(connection, probe.getInteger(1))) {
                                connection.close();
                                return open(attempt, server);
                            }
                            return Future.succeededFuture(new Opened(connection, probe.getString(2)));
                        }));
    }

    /** A pooler gives its client a made-up process ID, because the client has no server process of its own. */
    private boolean detectPooler(SqlConnection connection, int serverProcessId) {
        if (settings.pgbouncer().isPresent() || PgConnection.cast(connection).processId() == serverProcessId) {
            return false;
        }
        if (!hasPooler.getAndSet(true)) {
            LOG.info("The database is behind a connection pooler, so the hub does not keep prepared statements");
        }
        return true;
    }

    /**
     * Runs on a worker thread. It resolves the host name, so that the result is in the JVM's DNS cache. Vert.x resolves
     * the name on its event loop, where an unresponsive DNS server would delay access checks. The options keep the host
     * name, because TLS needs it.
     */
    private PgConnectOptions options(PgConnectOptions server, boolean viaPooler)
            throws GeneralSecurityException, IOException {
        InetAddress.getByName(server.getHost());
        // In transaction mode, consecutive statements may run in different server sessions.
        PgConnectOptions options = new PgConnectOptions(server)
                .setUseLayer7Proxy(viaPooler || server.getUseLayer7Proxy())
                .setCachePreparedStatements(!viaPooler && server.getCachePreparedStatements());
        tls.applyTo(options);
        return options;
    }

    private static String name(PgConnectOptions server) {
        return server.getHost() + ":" + server.getPort();
    }
}
