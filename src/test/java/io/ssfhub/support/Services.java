package io.ssfhub.support;

import io.ssfhub.cli.embedded.DataFolder;
import io.ssfhub.cli.embedded.EmbeddedServices;
import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.platform.database.SecretBox;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs PostgreSQL and Kafka as external services for hubs that a test starts with {@link HubProcess}. */
public final class Services implements AutoCloseable {
    private final EmbeddedServices services;
    private final Runnable awaitKafka;
    private final String secretKey = SecretBox.generateKey();

    /** Returns once PostgreSQL accepts connections. Kafka may still be starting; a hub waits for it. */
    public Services(Path folder) {
        services = new EmbeddedServices(new DataFolder(folder.resolve("services")), true, Ports.findFree());
        awaitKafka = services.startDatabaseFirst();
    }

    public void awaitKafka() {
        awaitKafka.run();
    }

    public int databasePort() {
        return URI.create(services.databaseUrl()).getPort();
    }

    public int kafkaPort() {
        return URI.create("kafka://" + services.kafkaAddress()).getPort();
    }

    /** Blocks all writes to the table, but no reads, until the returned connection is closed. */
    public Connection blockWrites(String table) throws SQLException {
        return blockWrites(connect(), table);
    }

    public static Connection blockWrites(Connection database, String table) throws SQLException {
        database.setAutoCommit(false);
        database.createStatement().execute("lock table " + table + " in exclusive mode");
        return database;
    }

    /** Returns the first column of the query's rows, as text. */
    public List<String> query(String sql) throws SQLException {
        List<String> values = new ArrayList<>();
        try (Connection database = connect();
                ResultSet rows = database.createStatement().executeQuery(sql)) {
            while (rows.next()) {
                values.add(rows.getString(1));
            }
        }
        return values;
    }

    /** Returns the environment for a hub that connects to the database on this port, such as a proxy's port. */
    public Map<String, String> environment(int databasePort) {
        return new HashMap<>(Map.of(
                "HUB_DATABASE_URL",
                services.databaseUrl().replace(":" + databasePort() + "/", ":" + databasePort + "/"),
                "KAFKA_BOOTSTRAP_SERVERS",
                services.kafkaAddress(),
                "HUB_SECRET_KEY",
                secretKey,
                "HUB_ADMIN_TOKEN",
                "admin"));
    }

    public String jdbcUrl() {
        return jdbcUrl(services);
    }

    public static String jdbcUrl(EmbeddedServices services) {
        return services.databaseUrl()
                .replaceFirst("postgresql://(\\w+):(\\w+)@(.*)", "jdbc:postgresql://$3?user=$1&password=$2");
    }

    public String databaseUrl(String database) {
        return services.databaseUrl().replaceFirst("/\\w+$", "/" + database);
    }

    public Connection connect(String database) throws SQLException {
        return DriverManager.getConnection(jdbcUrl().replace("/postgres?", "/" + database + "?"));
    }

    public Connection connect() throws SQLException {
        return DriverManager.getConnection(jdbcUrl());
    }

    @Override
    public void close() {
        services.close();
    }
}
