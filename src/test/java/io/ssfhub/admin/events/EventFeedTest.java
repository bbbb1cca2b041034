package io.ssfhub.admin.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.support.HubTest;
import java.net.URLEncoder;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@QuarkusTest
class EventFeedTest extends HubTest {
    private String cursor = "";

    private List<String> next() {
        JsonNode page = hub.get("events/feed?source=" + source + "&cursor=" + URLEncoder.encode(cursor, UTF_8))
                .expect(200)
                .json();
        cursor = page.get("next_cursor").asText();
        return page.get("items")
                .valueStream()
                .map(event -> event.get("jti").asText())
                .toList();
    }

    private String pushOne() {
        ObjectNode claims = idp.revocation();
        push(claims).expect(202);
        return claims.get("jti").asText();
    }

    @Test
    void returnsEachLaterEventOnceAcrossPages() {
        put(idp.manualSource());
        pushOne();
        assertThat(next()).isEmpty();
        List<String> pushed = Stream.generate(this::pushOne).limit(105).toList();

        List<String> first = next();
        String during = pushOne();

        assertThat(first).isEqualTo(pushed.subList(0, 100));
        assertThat(next()).isEqualTo(pushed.subList(100, 105));
        assertThat(next()).containsExactly(during);
        assertThat(next()).isEmpty();
    }

    @Test
    void returnsAnOldEventThatIsCommittedAfterANewerOne() throws SQLException {
        put(idp.manualSource());
        String late = pushOne();
        hub.awaitConsumed();
        next();
        try (Connection slow = connectToDatabase()) {
            slow.setAutoCommit(false);
            slow.createStatement()
                    .execute("update event set xid = current_xid(),"
                            + " received_at = now() - interval '1 day' where source = '" + source + "'");
            String newer = pushOne();
            assertThat(next()).containsExactly(newer);

            slow.commit();
        }

        assertThat(next()).containsExactly(late);
    }

    @Test
    void goesByTimeAfterTheDatabaseServerHasChanged() {
        put(idp.manualSource());
        next();
        String jti = pushOne();

        // The previous server had used transaction IDs that this one has not reached.
        cursor = cursor.replaceFirst("^\\w+~(\\d+)~[^~]*", "00000000~$1~999999999999:999999999999:");

        assertThat(next()).containsExactly(jti);
        assertThat(next()).isEmpty();
        hub.get("events/feed?cursor=rubbish").expect(400);
    }
}
