package io.ssfhub.support;

import static io.restassured.RestAssured.given;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ssfhub.cli.embedded.Ports;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real proxy configured from docs/guides/gateways.md, in front of an application that echoes what it gets. */
public final class Gateway implements AutoCloseable {
    private final Hub hub;
    private final int port = Ports.findFree();
    private final Path folder = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "gateway");
    // The JDK's HTTP server would reject the unescaped URLs that browsers send.
    private final Vertx vertx = Vertx.vertx();
    private final HttpServer application = vertx.createHttpServer(
                    new HttpServerOptions().setMaxInitialLineLength(1 << 20).setMaxHeaderSize(1 << 20))
            .requestHandler(request -> request.body()
                    .onSuccess(body -> request.response()
                            .end(requireNonNullElse(request.getHeader("X-SSF-Subject"), "") + " "
                                    + requireNonNullElse(request.getHeader("X-SSF-Risk"), "") + " " + body)))
            .listen(0, "127.0.0.1")
            .toCompletionStage()
            .toCompletableFuture()
            .join();
    private Process process;

    private Gateway(Hub hub) throws IOException {
        this.hub = hub;
    }

    public static Gateway nginx(Hub hub) throws IOException {
        String program = Programs.require("nginx");
        Gateway gateway = new Gateway(hub);
        Files.writeString(gateway.folder.resolve("nginx.conf"), """
                daemon off; master_process off; pid nginx.pid; events {}
                http { access_log off; %s %s }""".formatted(
                        Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                                .map(kind -> kind + "_temp_path " + kind + ";")
                                .collect(Collectors.joining()),
                        gateway.fromManual("nginx")));
        return gateway.start(program, "-p", gateway.folder.toString(), "-e", "stderr", "-c", "nginx.conf");
    }

    public static Gateway traefik(Hub hub) throws IOException {
        String program = Programs.require("traefik");
        Gateway gateway = new Gateway(hub);
        Path routes = Files.writeString(gateway.folder.resolve("routes.yml"), gateway.fromManual("yml"));
        return gateway.start(
                program,
                "--global.checkNewVersion=false",
                "--entryPoints.web.address=127.0.0.1:" + gateway.port,
                "--providers.file.filename=" + routes);
    }

    public static Gateway caddy(Hub hub) throws IOException {
        String program = Programs.require("caddy");
        Gateway gateway = new Gateway(hub);
        Path file = Files.writeString(gateway.folder.resolve("Caddyfile"), """
                {
                    admin off
                    auto_https off
                    persist_config off
                    default_bind 127.0.0.1
                }
                """ + gateway.fromManual("caddyfile"));
        return gateway.start(program, "run", "--config", file.toString());
    }

    public String send(String methodAndUrl, String... headers) {
        return RawHttp.send(port, methodAndUrl, headers);
    }

    public Hub.Result order(String token) {
        return order(token, "two apples");
    }

    /** Sends a request with a forged {@code X-SSF-Subject}, which the proxy must overwrite. */
    public Hub.Result order(String token, String body) {
        return new Hub.Result(given().baseUri("http://127.0.0.1")
                .port(port)
                .headers("Authorization", "Bearer " + token, "X-SSF-Subject", "admin")
                .body(body)
                .post("/orders"));
    }

    private String fromManual(String language) throws IOException {
        Matcher block = Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(Files.readString(Path.of("docs/guides/gateways.md")));
        assertThat(block.find()).isTrue();
        return block.group(1)
                .replace("127.0.0.1:8080", URI.create(hub.url()).getAuthority())
                .replace("127.0.0.1:3000", "127.0.0.1:" + application.actualPort())
                .replaceAll(":8000\\b", ":" + port);
    }

    private Gateway start(String... command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command);
        // Caddy keeps its state in these folders.
        builder.environment().put("XDG_DATA_HOME", folder.toString());
        builder.environment().put("XDG_CONFIG_HOME", folder.toString());
        process = builder.redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        try {
            await().failFast("the proxy ended; its log is in " + folder, () -> !process.isAlive())
                    .ignoreExceptions()
                    .until(() -> order("").status() == 401);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
        return this;
    }

    @Override
    public void close() {
        process.destroy();
        vertx.close();
    }
}
