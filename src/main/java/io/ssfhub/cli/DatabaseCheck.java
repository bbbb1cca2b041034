package io.ssfhub.cli;

import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.database.SqlErrors;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The part of {@code doctor} that checks PostgreSQL: each host's role, and the primary's settings. It only reads. */
final class DatabaseCheck {
    private static final String TIMEOUT_SECONDS = "5";
    private static final int OLDEST_VERSION = 14;

    // The hub's tables are those with the schema and the owner of its migration history.
    private static final String QUERY = """
            with history as (
                select relnamespace, relowner from pg_class join pg_namespace on pg_namespace.oid = relnamespace
                where relname = 'flyway_schema_history' and nspname = current_schema())
            select current_setting('server_version') as version,
                pg_postmaster_start_time()::text as started,
                pg_is_in_recovery() as is_standby,
                current_setting('transaction_read_only') = 'on' as is_read_only,
                current_setting('fsync') = 'off' or current_setting('synchronous_commit') = 'off' as is_volatile,
                current_user as role,
                current_schema() as schema,
                has_schema_privilege(current_schema(), 'create') as may_create,
                exists (select from history) as has_tables,
                exists (select from history where pg_has_role(relowner, 'usage')) as owns_tables,
                (select min(relname::text) from pg_class join history using (relnamespace, relowner)
                 where relkind = 'r' and exists (
                    select from unnest(array['select', 'insert', 'update', 'delete']) privilege
                    where not has_table_privilege(pg_class.oid, privilege))) as forbidden_table,
                current_setting('synchronous_standby_names') <> ''
                    and current_setting('synchronous_commit') <> 'local' as is_synchronous,
                (select count(*) from pg_stat_replication) as standbys,
                (select ceil(extract(epoch from max(flush_lag))) from pg_stat_replication) as lag_seconds""";

    /** A server that accepts writes. Hosts that lead to the same server report the same start time. */
    private record Primary(String host, String description) {}

    private final DatabaseUrl url;
    private final Map<String, Primary> primariesByStart = new LinkedHashMap<>();
    private final List<String> otherHosts = new ArrayList<>();

    private DatabaseCheck(DatabaseUrl url) {
        this.url = url;
    }

    static String run(LaunchSettings settings) {
        return new DatabaseCheck(
                        DatabaseUrl.parse(settings.get("hub.database-url").orElseThrow()))
                .checkHosts();
    }

    private String checkHosts() {
        url.tls().check();
        url.hosts().forEach(this::checkHost);
        if (primariesByStart.isEmpty()) {
            throw new StartupException("no host accepts writes: " + String.join("; ", otherHosts));
        }
        if (primariesByStart.size() > 1) {
            throw new StartupException("different servers accept writes, so replicas may disagree: "
                    + primariesByStart.values().stream().map(Primary::host).collect(Collectors.joining(" and ")));
        }
        return primariesByStart.values().iterator().next().description()
                + otherHosts.stream().map(host -> "; " + host).collect(Collectors.joining());
    }

    private void checkHost(String host) {
        try (Connection connection = url.connect(host, TIMEOUT_SECONDS);
                Statement statement = connection.createStatement();
                ResultSet server = statement.executeQuery(QUERY)) {
            server.next();
            if (server.getBoolean("is_read_only")) {
                otherHosts.add(host + (server.getBoolean("is_standby") ? " is a standby" : " is read-only"));
                return;
            }
            if (connection.getMetaData().getDatabaseMajorVersion() < OLDEST_VERSION) {
                throw new StartupException("PostgreSQL " + server.getString("version") + " is too old; the hub needs "
                        + OLDEST_VERSION + " or later");
            }
            if (server.getBoolean("is_volatile")) {
                throw new StartupException(
                        "fsync or synchronous_commit is off, so a crash can lose acknowledged events");
            }
            primariesByStart.putIfAbsent(
                    server.getString("started"),
                    new Primary(
                            host,
                            "PostgreSQL " + server.getString("version") + " at " + host + "/"
                                    + url.parameters().get("dbname")
                                    + ", writable" + checkRights(server) + "; " + checkReplication(server)));
        } catch (SQLException e) {
            otherHosts.add(host + ": " + SqlErrors.describe(e));
        }
    }

    private static String checkRights(ResultSet server) throws SQLException {
        String role = server.getString("role");
        String schema = server.getString("schema");
        if (schema == null) {
            throw new StartupException("no schema in the search path exists and grants USAGE to the role " + role);
        }
        if (!server.getBoolean("has_tables") && !server.getBoolean("may_create")) {
            throw new StartupException("the role " + role + " may not create tables; run GRANT CREATE ON SCHEMA "
                    + schema + " TO " + role);
        }
        if (server.getString("forbidden_table") != null) {
            throw new StartupException("the role " + role + " lacks SELECT, INSERT, UPDATE or DELETE on the table "
                    + schema + "." + server.getString("forbidden_table"));
        }
        return server.getBoolean("has_tables") && !(server.getBoolean("owns_tables") && server.getBoolean("may_create"))
                ? ", but an upgrade needs a role that owns the tables and has CREATE on the schema " + schema
                : "";
    }

    /** Only a role with {@code pg_monitor} sees a standby's lag, but every role sees how many are connected. */
    private static String checkReplication(ResultSet server) throws SQLException {
        long standbys = server.getLong("standbys");
        boolean isSynchronous = server.getBoolean("is_synchronous");
        if (standbys == 0) {
            if (isSynchronous) {
                throw new StartupException(
                        "synchronous_standby_names is set, but no standby is connected, so every commit waits");
            }
            return "no standby is connected";
        }
        long lag = server.getLong("lag_seconds");
        return standbys
                + (standbys == 1 ? " standby" : " standbys")
                + (lag > 1 ? ", up to " + lag + " s behind" : "")
                + (isSynchronous ? ", synchronous" : ", asynchronous, so a failover can lose the latest changes");
    }
}
