package io.ssfhub.cli;

import io.quarkus.arc.Unremovable;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.ssfhub.cli.demo.Demo;
import io.ssfhub.enforcement.freshness.ReplicaLagMonitor;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.LaunchProperties;
import io.ssfhub.platform.config.StartupOrder;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.platform.kafka.KafkaClients;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Duration;

/**
 * Runs on the main thread after Quarkus has started. It waits until the hub is ready, and then waits for shutdown or
 * runs the demo.
 */
@Singleton
@Unremovable
final class RunningHub implements QuarkusApplication {
    static final String SERVE = "serve";
    static final String DEMO = "demo";
    static final String DEMO_ONCE = "demo-once";

    private final ReplicaLagMonitor lagMonitor;
    private final KafkaClients kafka;
    private final LaunchProperties launch;
    private final HubConfig config;
    private final Demo demo;
    private volatile boolean stopping;

    RunningHub(ReplicaLagMonitor lagMonitor, KafkaClients kafka, LaunchProperties launch, HubConfig config, Demo demo) {
        this.lagMonitor = lagMonitor;
        this.kafka = kafka;
        this.launch = launch;
        this.config = config;
        this.demo = demo;
    }

    static void awaitKafka(@Observes @Priority(StartupOrder.TOPICS - 1) StartupEvent event) {
        Launcher.awaitKafka();
    }

    void stop(@Observes ShutdownEvent event) {
        stopping = true;
    }

    @Override
    public int run(String... arguments) throws InterruptedException {
        while (!lagMonitor.awaitReady(Duration.ofMillis(200))) {
            if (stopping) {
                return 0;
            }
        }
        String localUrl = launch.localUrl().orElseThrow();
        String publicOrigin = Urls.origin(URI.create(config.publicUrl()));
        System.out.println("ssf-hub is ready at " + localUrl + ", with Kafka at " + kafka.brokers() + ".\n"
                + "The console is at " + localUrl + "/console"
                + (publicOrigin.equals(localUrl) ? "" : " and at " + publicOrigin + "/console"));
        launch.adminTokenFile().ifPresent(file -> System.out.println("The admin token is in " + file + "."));
        if (arguments[0].equals(SERVE)) {
            Quarkus.waitForExit();
            return 0;
        }
        return demo.run(arguments[0].equals(DEMO) ? Quarkus::waitForExit : null) ? 0 : 1;
    }
}
