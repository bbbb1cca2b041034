package io.ssfhub.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** The base class for tests that share one hub. Each test gets its own mock transmitter and source name. */
@QuarkusTestResource(EmbeddedHubResource.class)
public abstract class HubTest {
    private static boolean wasReady;

    protected Hub hub;
    protected FakeTransmitter idp;
    protected String source;

    private final List<String> sources = new ArrayList<>();
    private final List<AutoCloseable> resources = new ArrayList<>();

    @BeforeEach
    protected void connect() {
        hub = new Hub(setting("hub.public-url"), setting("hub.admin-token"), setting("kafka.bootstrap.servers"));
        idp = closeAfterTest(new FakeTransmitter());
        source = sourceName();
        if (!wasReady) {
            await().until(() -> hub.anonymous().get("/q/health/ready").statusCode() == 200);
            ApiDocument.load(hub);
            wasReady = true;
        }
    }

    @AfterEach
    protected void cleanUp() throws Exception {
        sources.forEach(name -> hub.api("DELETE", "sources/" + name, null));
        for (AutoCloseable resource : resources) {
            resource.close();
        }
    }

    protected static String setting(String name) {
        Config config = ConfigProvider.getConfig();
        return config.getOptionalValue(EmbeddedHubResource.PROGRAM_PREFIX + name, String.class)
                .orElseGet(() -> config.getValue(name, String.class));
    }

    protected <T extends AutoCloseable> T closeAfterTest(T resource) {
        resources.add(resource);
        return resource;
    }

    protected String sourceName() {
        sources.add(TestJson.unique("source"));
        return sources.get(sources.size() - 1);
    }

    /** Creates or replaces this test's source. */
    protected void put(ObjectNode settings) {
        Hub.Result result = hub.putSource(source, settings);
        assertThat(result.status()).as(result.response().asString()).isIn(200, 201);
    }

    protected JsonNode activate(ObjectNode settings) {
        put(settings);
        return hub.awaitState(source, "active");
    }

    protected Hub.Result push(ObjectNode claims) {
        return hub.push(source, idp.sign(claims));
    }

    /** Pushes an event to this test's source. {@code time} is its {@code event_timestamp}, in epoch seconds. */
    protected void pushEvent(EventType type, JsonNode subject, long time, ObjectNode body) {
        push(idp.claims(type.uri(), subject, body.deepCopy().put("event_timestamp", time)))
                .expect(202);
    }

    protected void pushEvent(EventType type, JsonNode subject, long time) {
        pushEvent(type, subject, time, Json.object());
    }

    protected List<JsonNode> events(String moreQuery) {
        return hub.items("events?source=" + source + moreQuery);
    }

    protected Hub.Result sourceOperation(String method, String path, Object body) {
        return hub.api(method, "sources/" + source + "/" + path, body);
    }

    /** Returns all rows of the database table as one string. */
    protected static String dumpTable(String table) {
        try (var connection = connectToDatabase();
                var rows = connection
                        .createStatement()
                        .executeQuery("select string_agg(t::text, '') from " + table + " t")) {
            rows.next();
            return rows.getString(1);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    protected static void execute(String sql) {
        try (var connection = connectToDatabase()) {
            connection.createStatement().execute(sql);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    protected static Connection connectToDatabase() throws SQLException {
        return DriverManager.getConnection(
                setting("quarkus.datasource.jdbc.url"),
                setting("quarkus.datasource.username"),
                setting("quarkus.datasource.password"));
    }
}
