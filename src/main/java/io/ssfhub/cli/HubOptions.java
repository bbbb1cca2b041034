package io.ssfhub.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The shared options of every command that runs the hub. */
@Command
public final class HubOptions {
    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "The YAML file. Default for serve: ssf-hub.yaml, if it exists.")
    @Nullable
    Path config;

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Where embedded services and generated secrets are kept. Default: data. The demo"
                    + " then keeps all but the admin token in data/demo.")
    @Nullable
    Path dataDir;

    @Option(
            names = "--host",
            paramLabel = "H",
            description = "The host name or IP address to listen on. Default: 127.0.0.1.")
    @Nullable
    String host;

    @Option(names = "--port", paramLabel = "N", description = "The port to listen on. Default: 8080.")
    @Nullable
    Integer port;
}
