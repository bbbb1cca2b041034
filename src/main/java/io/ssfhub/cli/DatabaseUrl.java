package io.ssfhub.cli;

import static io.ssfhub.cli.DatabaseUrlSyntax.invalid;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.ssfhub.platform.database.DatabaseTls;
import io.ssfhub.platform.database.JdbcSslFactory;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The meaning of {@code HUB_DATABASE_URL}. It configures two drivers: the reactive driver, and JDBC for migrations.
 *
 * @param hosts each as {@code host:port}
 * @param parameters by libpq's names. They include the passwords.
 */
record DatabaseUrl(List<String> hosts, Map<String, String> parameters) {
    private static final Pattern HOST_AND_PORT = Pattern.compile("(\\[[\\p{XDigit}:.]+]|[\\w.-]+)(?::(\\d*))?");
    private static final List<String> TLS_FILES = List.of("sslrootcert", "sslcert", "sslkey", "sslpassword");

    static DatabaseUrl parse(String text) {
        Map<String, String> parameters = DatabaseParameters.read(text);
        List<String> hosts = hosts(parameters.getOrDefault("host", ""), parameters.getOrDefault("port", "5432"));
        if (!parameters.containsKey("user")) {
            throw invalid("no user is named; expected postgresql://user:password@host:port/database");
        }
        parameters.putIfAbsent("dbname", parameters.get("user"));
        String timeout = parameters.getOrDefault("connect_timeout", "0");
        if (!timeout.matches("\\d{1,4}")) {
            throw invalid("connect_timeout: expected a number of seconds");
        }
        // Waiting without a limit, which 0 means elsewhere, would prevent a failover from a silent host.
        if (Integer.parseInt(timeout) == 0) {
            parameters.put("connect_timeout", hosts.size() == 1 ? "5" : "3");
        }
        resolveTls(parameters);
        return new DatabaseUrl(hosts, Map.copyOf(parameters));
    }

    /** As in libpq, {@code port} is one port for all hosts, or one for each. */
    private static List<String> hosts(String hostList, String portList) {
        String[] names = hostList.split(",", -1);
        String[] ports = portList.split(",", -1);
        if (ports.length != 1 && ports.length != names.length) {
            throw invalid("port: expected one port, or one for each host");
        }
        List<String> hosts = new ArrayList<>();
        for (int i = 0; i < names.length; i++) {
            boolean isBareIpv6 = names[i].matches("\\p{XDigit}*:\\p{XDigit}*:[\\p{XDigit}:.]*");
            Matcher host = HOST_AND_PORT.matcher(isBareIpv6 ? "[" + names[i] + "]" : names[i]);
            if (!host.matches()) {
                throw invalid("expected a host name or an IP address; Unix sockets are not supported");
            }
            String port = host.group(2) == null || host.group(2).isEmpty() ? ports[i % ports.length] : host.group(2);
            if (!port.matches("[1-9]\\d{0,4}") || Integer.parseInt(port) > 65_535) {
                throw invalid("expected a port from 1 to 65535");
            }
            hosts.add(host.group(1) + ":" + port);
        }
        return List.copyOf(hosts);
    }

    /** Applies libpq's rules. Afterwards, {@code sslrootcert} is present exactly if the server is verified. */
    private static void resolveTls(Map<String, String> parameters) {
        boolean usesSystem = DatabaseTls.SYSTEM.equals(parameters.get("sslrootcert"));
        parameters.putIfAbsent("sslmode", usesSystem ? "verify-full" : "prefer");
        if (parameters.containsKey("sslrootcert") && !usesSystem) {
            parameters.replace("sslmode", "require", "verify-ca");
        }
        String mode = requireNonNull(parameters.get("sslmode"));
        if (usesSystem && !mode.equals("verify-full")) {
            throw invalid("sslrootcert=system needs sslmode=verify-full, because anyone can get a certificate from a"
                    + " public authority");
        }
        if (!mode.startsWith("verify")) {
            parameters.remove("sslrootcert");
        } else if (!parameters.containsKey("sslrootcert")) {
            Path defaultRootCert = Path.of(System.getProperty("user.home"), ".postgresql", "root.crt");
            if (!Files.exists(defaultRootCert)) {
                throw invalid("sslmode=" + mode + " needs sslrootcert: a PEM file with the authority, or 'system'");
            }
            parameters.put("sslrootcert", defaultRootCert.toString());
        }
        if (parameters.containsKey("sslcert") != parameters.containsKey("sslkey")) {
            throw invalid("a client certificate needs both sslcert and sslkey");
        }
        if ("require".equals(parameters.get("channel_binding"))) {
            if (mode.equals("disable")) {
                throw invalid("channel_binding=require needs TLS, which sslmode=disable turns off");
            }
            parameters.replace("sslmode", "allow", "require");
            parameters.replace("sslmode", "prefer", "require");
        }
    }

    /** Returns the hosts and the database name, which are safe to display. */
    @Override
    public String toString() {
        return String.join(",", hosts) + "/" + required("dbname");
    }

    DatabaseTls tls() {
        return DatabaseTls.of(parameters::get);
    }

    /** Connects to one host over JDBC, whatever its role. */
    Connection connect(String host, String timeoutSeconds) throws SQLException {
        Properties properties = new Properties();
        properties.putAll(jdbcProperties());
        properties.putAll(
                Map.of("targetServerType", "any", "loginTimeout", timeoutSeconds, "socketTimeout", timeoutSeconds));
        return DriverManager.getConnection(jdbcUrl(List.of(host)), properties);
    }

    /**
     * Points the migrations at the host that accepts writes. The driver's own search relies on {@code in_hot_standby},
     * which PgBouncer keeps reporting after its server has been promoted. If no host is found, that search says why.
     */
    void selectPrimary(LaunchSettings settings) {
        hosts.stream().filter(this::acceptsWrites).findFirst().ifPresent(host -> {
            settings.set("quarkus.datasource.jdbc.url", jdbcUrl(List.of(host)));
            settings.set("quarkus.datasource.jdbc.additional-jdbc-properties.targetServerType", "any");
        });
    }

    private boolean acceptsWrites(String host) {
        try (Connection connection = connect(host, required("connect_timeout"));
                Statement statement = connection.createStatement();
                ResultSet readOnly = statement.executeQuery("show transaction_read_only")) {
            return readOnly.next() && readOnly.getString(1).equals("off");
        } catch (SQLException e) {
            return false;
        }
    }

    private String jdbcUrl(List<String> selectedHosts) {
        return "jdbc:postgresql://" + String.join(",", selectedHosts) + path();
    }

    private Map<String, String> jdbcProperties() {
        Map<String, String> jdbc = new HashMap<>();
        jdbc.put("user", required("user"));
        jdbc.put("password", parameters.getOrDefault("password", ""));
        jdbc.put("sslmode", required("sslmode"));
        jdbc.put("connectTimeout", required("connect_timeout"));
        jdbc.put("ApplicationName", parameters.getOrDefault("application_name", "ssf-hub"));
        jdbc.put("targetServerType", "primary");
        // Named statements collide behind a connection pooler, and migrations gain nothing from them.
        jdbc.put("prepareThreshold", "0");
        optional("channel_binding").ifPresent(value -> jdbc.put("channelBinding", value));
        for (String name : List.of("options", "currentSchema")) {
            optional(name).ifPresent(value -> jdbc.put(name, value));
        }
        TLS_FILES.forEach(name -> optional(name).ifPresent(value -> jdbc.put(name, value)));
        if (parameters.containsKey("sslcert") || DatabaseTls.SYSTEM.equals(parameters.get("sslrootcert"))) {
            jdbc.put("sslfactory", JdbcSslFactory.class.getName());
        }
        return jdbc;
    }

    /** Configures both drivers. Fails if a certificate file cannot be used. */
    void applyTo(LaunchSettings settings) {
        tls().check();
        String prefix = "quarkus.datasource.";
        Map<String, String> jdbc = jdbcProperties();
        settings.set(prefix + "username", requireNonNull(jdbc.remove("user")));
        settings.set(prefix + "password", requireNonNull(jdbc.remove("password")));
        settings.set(prefix + "jdbc.url", jdbcUrl(hosts));
        jdbc.forEach((name, value) -> settings.set(prefix + "jdbc.additional-jdbc-properties." + name, value));

        String mode = required("sslmode");
        settings.set(
                prefix + "reactive.url",
                hosts.stream().map(host -> "postgresql://" + host + path()).collect(Collectors.joining(",")));
        settings.set(prefix + "reactive.postgresql.ssl-mode", mode);
        // As in libpq, only the verify modes check the certificate, and only verify-full checks the host name.
        settings.set(prefix + "reactive.trust-all", String.valueOf(!mode.startsWith("verify")));
        settings.set(
                prefix + "reactive.hostname-verification-algorithm", mode.equals("verify-full") ? "HTTPS" : "NONE");
        Map.of("application_name", "application_name", "options", "options", "currentSchema", "search_path")
                .forEach((name, property) -> optional(name)
                        .ifPresent(
                                value -> settings.set(prefix + "reactive.additional-properties." + property, value)));

        String own = "ssfhub.database.";
        TLS_FILES.forEach(name -> optional(name).ifPresent(value -> settings.set(own + name, value)));
        optional("pgbouncer").ifPresent(value -> settings.set(own + "pgbouncer", value));
        settings.set(own + "connect-timeout", required("connect_timeout"));
        settings.set(
                own + "requires-channel-binding", String.valueOf("require".equals(parameters.get("channel_binding"))));
    }

    private String path() {
        return "/" + URLEncoder.encode(required("dbname"), UTF_8).replace("+", "%20");
    }

    private String required(String name) {
        return requireNonNull(parameters.get(name));
    }

    private Optional<String> optional(String name) {
        return Optional.ofNullable(parameters.get(name));
    }
}
