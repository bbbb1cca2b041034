package io.ssfhub.faults;

import static org.awaitility.Awaitility.await;

import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.support.Hub;
import io.ssfhub.support.KafkaCluster;
import io.ssfhub.support.Services;
import java.sql.Connection;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;

/** The kinds of fault. Each ends by itself. Only a service's outage also waits for the hubs to recover. */
enum Fault {
    KILL,
    KAFKA_DOWN,
    POSTGRES_DOWN,
    /** PostgreSQL fails as Kafka starts again, so that the hubs can reach neither for a moment. */
    BOTH_SERVICES_DOWN,
    TRANSMITTER_HANGS,
    TRANSMITTER_FAILS,
    KEY_ROTATION,
    SIGTERM,
    FREEZE,
    /** This kind and those after it need {@link ReplicatedNodes}. */
    BROKER_KILL,
    BROKER_FREEZE,
    FAILOVER,
    LAGGING_FAILOVER;

    private static final Duration PAST_A_LEASE = Duration.ofSeconds(13);

    /** Returns the kinds for a topology. Replicated services lose one broker where single ones lose Kafka. */
    static List<Fault> of(Infrastructure infrastructure) {
        Set<Fault> others = infrastructure instanceof ReplicatedNodes
                ? EnumSet.of(KAFKA_DOWN, BOTH_SERVICES_DOWN)
                : EnumSet.range(BROKER_KILL, LAGGING_FAILOVER);
        return Stream.of(values()).filter(kind -> !others.contains(kind)).toList();
    }

    void inject(Cluster cluster, Traffic traffic, Random random) throws Exception {
        Infrastructure nodes = cluster.infrastructure;
        int replica = random.nextInt(2);
        Duration duration = Duration.ofMillis(1000 + random.nextInt(4000));
        switch (this) {
            case KILL -> {
                // Commits are stalled first. Otherwise the kill would rarely fall between an answer and its commit.
                try (Connection stall = Services.blockWrites(nodes.connect(), "event")) {
                    last(Duration.ofSeconds(1));
                    cluster.process(replica).kill();
                    stall.rollback();
                }
                cluster.startAgain(replica);
            }
            case SIGTERM -> {
                cluster.signal(replica, "TERM");
                cluster.process(replica).awaitExit();
                cluster.startAgain(replica);
            }
            case KAFKA_DOWN -> {
                ((SingleNodes) nodes).crashKafka();
                awaitRecovery(cluster);
            }
            case POSTGRES_DOWN -> {
                nodes.crashPostgres(duration.plusSeconds(2));
                awaitRecovery(cluster);
            }
            case BOTH_SERVICES_DOWN -> {
                ((SingleNodes) nodes).crashKafka();
                nodes.crashPostgres(duration.plusSeconds(2));
                awaitRecovery(cluster);
            }
            case FREEZE -> {
                cluster.signal(replica, "STOP");
                last(PAST_A_LEASE);
                cluster.signal(replica, "CONT");
            }
            case TRANSMITTER_HANGS, TRANSMITTER_FAILS -> {
                CountDownLatch over = new CountDownLatch(this == TRANSMITTER_HANGS ? 1 : 0);
                // The transmitter processes the request, but its response is lost.
                Runnable restore = traffic.idp.on(".*", (request, defaultHandler) -> {
                    defaultHandler.handle(request);
                    over.await();
                    return DemoServer.Reply.empty(500);
                });
                last(duration);
                restore.run();
                over.countDown();
            }
            case KEY_ROTATION -> traffic.rotateKey();
            case BROKER_KILL -> {
                ((ReplicatedNodes) nodes).killBroker(anyBroker(random));
                awaitRecovery(cluster);
            }
            case BROKER_FREEZE -> {
                ((ReplicatedNodes) nodes).freezeBroker(anyBroker(random), duration);
                awaitRecovery(cluster);
            }
            case FAILOVER -> {
                ((ReplicatedNodes) nodes).failOver(duration);
                awaitRecovery(cluster);
            }
            case LAGGING_FAILOVER -> {
                ((ReplicatedNodes) nodes).failOverToLaggingStandby(duration);
                awaitRecovery(cluster);
            }
        }
    }

    private static int anyBroker(Random random) {
        return KafkaCluster.BROKERS.get(random.nextInt(KafkaCluster.BROKERS.size()));
    }

    /** Waits until the consumers have passed this moment, so that the next outage is measured alone. */
    private static void awaitRecovery(Cluster cluster) throws Exception {
        long start = System.nanoTime();
        cluster.infrastructure.awaitRedundancy();
        for (Hub hub : cluster.hubs) {
            await().atMost(Infrastructure.TO_RESTART)
                    .pollInterval(Duration.ofMillis(500))
                    .ignoreExceptions()
                    .until(() -> (System.nanoTime() - start) / 1e9 > hub.metric("ssf_hub_consumer_lag_seconds"));
        }
    }

    static void last(Duration time) {
        long end = System.nanoTime() + time.toNanos();
        await().until(() -> System.nanoTime() - end > 0);
    }
}
