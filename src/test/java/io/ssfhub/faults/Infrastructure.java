package io.ssfhub.faults;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;

/** The PostgreSQL and Kafka of a {@link Cluster}, and the outages that every topology can have. */
sealed interface Infrastructure extends AutoCloseable permits SingleNodes, ReplicatedNodes {
    Duration TO_RESTART = Duration.ofMinutes(3);

    /** Returns the variables with which a replica of the hub reaches both services. */
    Map<String, String> environment(int replica);

    /** Connects to the hub's database on the primary. */
    Connection connect() throws SQLException;

    /** Kills the primary, and returns once it accepts connections again, after at least the given time. */
    void crashPostgres(Duration time) throws Exception;

    /** Waits until no node is missing or behind, so that the next fault is within what the topology survives. */
    default void awaitRedundancy() throws Exception {}

    @Override
    void close() throws IOException;
}
