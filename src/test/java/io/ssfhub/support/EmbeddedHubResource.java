package io.ssfhub.support;

import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import io.ssfhub.cli.Installation;
import io.ssfhub.cli.Settings;
import io.ssfhub.embedded.DataFolder;
import io.ssfhub.embedded.Ports;
import java.nio.file.Path;
import java.util.Map;
import org.assertj.core.util.Files;

/** Gives the tests' hub what {@code serve} would: the embedded PostgreSQL and Kafka. Its waits are shorter. */
public final class EmbeddedHubResource implements QuarkusTestResourceLifecycleManager {
    public static final int REJECTIONS_PER_SOURCE = 20;

    private final Path folder = Path.of("target", "test-data", Shapes.unique("hub"));
    private Installation installation;

    @Override
    public Map<String, String> start() {
        int port = Ports.free();
        Settings settings = new Settings(
                Map.of(
                        "HUB_EMBEDDED_KAFKA_PORT", "0",
                        "HUB_PUBLIC_URL", "http://127.0.0.1:" + port,
                        "HUB_REJECTIONS_PER_SOURCE", String.valueOf(REJECTIONS_PER_SOURCE),
                        "HUB_POLL_FLOOR", "300ms",
                        "HUB_POLL_MAX_EVENTS", "50",
                        "HUB_OUTBOUND_TIMEOUT", "4s",
                        "HUB_STREAMS_CHECK_INTERVAL", "2s",
                        "HUB_STREAMS_VERIFICATION_TIMEOUT", "3s"),
                null);
        settings.set("quarkus.http.test-port", String.valueOf(port));
        settings.set("quarkus.http.test-host", "127.0.0.1");
        installation = new Installation(settings, new DataFolder(folder));
        Map<String, String> configuration = installation.start();
        installation.awaitKafka();
        return configuration;
    }

    @Override
    public void stop() {
        installation.close();
        Files.delete(folder.toFile());
    }
}
