package io.ssfhub.platform.database;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import io.vertx.pgclient.spi.PgDriver;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.spi.ConnectionFactory;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to connect to one server. It has at most one socket open at a time.
 *
 * <p>Vert.x leaves a socket open when the server declines TLS or does not answer. After a failover, such sockets use up
 * PgBouncer's {@code max_client_conn}, and the retries keep it used up. The only way to close such a socket is to close
 * its connection factory, so each socket has its own.
 */
final class ConnectionAttempt {
    /** Vert.x closes only its half of a connection and waits for the server, so a silent server would keep it open. */
    private static final class CloseWithoutWaiting extends ChannelOutboundHandlerAdapter {
        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // The caller has the promise.
        public void close(ChannelHandlerContext context, ChannelPromise promise) {
            context.close();
            context.pipeline().firstContext().close(promise);
        }
    }

    private final Vertx vertx;
    private final Context context;
    private @Nullable ConnectionFactory factory;
    private boolean isAbandoned;

    ConnectionAttempt(Vertx vertx, Context context) {
        this.vertx = vertx;
        this.context = context;
    }

    /** Closes the attempt's previous connection, if any, and opens another. The options are made on a worker thread. */
    Future<SqlConnection> connect(Callable<PgConnectOptions> options) {
        return context.executeBlocking(options, false).compose(this::negotiateTls);
    }

    private Future<SqlConnection> negotiateTls(PgConnectOptions options) {
        return switch (options.getSslMode()) {
            case PREFER -> connect(options, SslMode.REQUIRE).recover(failure -> connect(options, SslMode.DISABLE));
            case ALLOW -> connect(options, SslMode.DISABLE).recover(failure -> connect(options, SslMode.REQUIRE));
            default -> connect(options, options.getSslMode());
        };
    }

    private synchronized Future<SqlConnection> connect(PgConnectOptions options, SslMode mode) {
        if (isAbandoned) {
            return Future.failedFuture("the attempt to connect was abandoned");
        }
        close(factory);
        ConnectionFactory next = PgDriver.INSTANCE.createConnectionFactory(vertx, options.setSslMode(mode));
        factory = next;
        return next.connect(context).onSuccess(connection -> {
            ChannelHandlerContext socket =
                    OpenConnections.unwrap(connection).socket().channelHandlerContext();
            socket.pipeline().addBefore(socket.name(), null, new CloseWithoutWaiting());
            socket.channel().closeFuture().addListener(closed -> close(next));
        });
    }

    /** Closes the socket, and opens no other. */
    synchronized void abandon() {
        isAbandoned = true;
        close(factory);
    }

    private static void close(@Nullable ConnectionFactory factory) {
        if (factory != null) {
            factory.close(Promise.promise());
        }
    }
}
