package io.ssfhub.faults;

import static org.awaitility.Awaitility.await;

import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.support.KafkaCluster;
import io.ssfhub.support.PgBouncer;
import io.ssfhub.support.PostgresCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Three brokers, and a primary with a synchronous standby. The first hub names both database servers in its URL. The
 * second names a PgBouncer for each of them.
 */
final class ReplicatedNodes implements Infrastructure {
    private static final String DATABASE = "hub";

    private final KafkaCluster kafka;
    private final PostgresCluster postgres;
    private final List<PgBouncer> poolers;
    private final String secretKey = SecretBox.generateKey();

    ReplicatedNodes(Path folder) throws Exception {
        kafka = new KafkaCluster(folder.resolve("kafka"));
        for (int broker : KafkaCluster.BROKERS) {
            kafka.start(broker);
        }
        postgres = new PostgresCluster(folder.resolve("postgresql"));
        postgres.createDatabase(DATABASE);
        poolers = List.of(
                new PgBouncer(folder.resolve("pooler-1"), postgres.primary()),
                new PgBouncer(folder.resolve("pooler-2"), postgres.standby()));
        awaitRedundancy();
    }

    @Override
    public Map<String, String> environment(int replica) {
        String pooledUrl = poolers.stream()
                .map(pooler -> "127.0.0.1:" + pooler.port())
                .collect(Collectors.joining(
                        ",",
                        "postgresql://%s:%s@".formatted(PostgresCluster.USER, PostgresCluster.PASSWORD),
                        "/" + DATABASE));
        return new HashMap<>(Map.of(
                "HUB_DATABASE_URL",
                replica == 0 ? postgres.url(DATABASE) : pooledUrl,
                "KAFKA_BOOTSTRAP_SERVERS",
                kafka.bootstrapServers("127.0.0.1"),
                "HUB_TOPICS_REPLICAS",
                "3",
                "HUB_SECRET_KEY",
                secretKey,
                "HUB_ADMIN_TOKEN",
                "admin"));
    }

    @Override
    public Connection connect() throws SQLException {
        return postgres.primary().connect(DATABASE);
    }

    @Override
    public void crashPostgres(Duration time) throws IOException {
        postgres.primary().crash();
        Fault.last(time);
        postgres.primary().start();
    }

    /** The broker cannot return before the controller has given up on it and moved its partitions, after 9 s. */
    void killBroker(int broker) throws IOException {
        kafka.kill(broker);
        kafka.start(broker);
    }

    /** The time must be under 9 s, because Kafka 4.1 may never take back a broker that it gave up on while frozen. */
    void freezeBroker(int broker, Duration time) throws IOException, InterruptedException {
        kafka.pause(broker);
        Fault.last(time);
        kafka.resume(broker);
    }

    /** Crashes the primary, and promotes the standby after the given time. */
    void failOver(Duration time) throws IOException, SQLException {
        postgres.primary().crash();
        Fault.last(time);
        postgres.promoteStandby();
        postgres.rebuildStandby();
    }

    /** Promotes a standby that lacks the commits of the given time, so the hubs must recover those events. */
    void failOverToLaggingStandby(Duration lag) throws IOException, SQLException {
        setSynchronousStandby("");
        postgres.standby().crash();
        Fault.last(lag);
        postgres.failOver();
        postgres.rebuildStandby();
    }

    @Override
    public void awaitRedundancy() throws SQLException {
        setSynchronousStandby("*");
        await().atMost(TO_RESTART)
                .until(() -> postgres.primary()
                        .query(DATABASE, "select sync_state from pg_stat_replication")
                        .contains("sync"));
        postgres.awaitReplicated();
        kafka.awaitInSync();
    }

    /** A new standby is copied while this is off, so after its promotion it commits alone, as under Patroni. */
    private void setSynchronousStandby(String names) throws SQLException {
        postgres.primary()
                .execute(
                        DATABASE,
                        "alter system set synchronous_standby_names = '" + names + "'",
                        "select pg_reload_conf()");
    }

    @Override
    public void close() {
        poolers.forEach(PgBouncer::close);
        postgres.close();
        kafka.close();
    }
}
