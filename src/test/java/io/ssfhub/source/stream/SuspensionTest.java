package io.ssfhub.source.stream;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.cli.demo.DemoStream;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.source.settings.SourceReader;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.support.HubTest;
import jakarta.inject.Inject;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;

/** The test hub checks each stream every 2 s. */
@QuarkusTest
class SuspensionTest extends HubTest {
    private static final String MANAGEMENT = "\\w+ /(streams|status|verify)";
    private static final Duration LONGER_THAN_CHECK_INTERVAL = Duration.ofMillis(2500);

    @Inject
    SourceRegistry registry;

    @Test
    void aSuspendedSourceReceivesEventsAndItsDeletedStreamIsCreatedOnlyAfterResuming() {
        String first = activate(idp.managedSource("poll")).path("stream_id").asText();

        sourceOperation("POST", "suspend", null).expect(204);
        assertThat(idp.deliver(idp.revocation())).isEqualTo(DemoStream.ACCEPTED);
        JsonNode status = hub.status(source);
        assertThat(status.path("state").asText()).isEqualTo("active");
        assertThat(status.path("warnings").toString()).contains("Stream management is suspended");

        sourceOperation("DELETE", "stream", null).expect(204);
        int requests = idp.requests(MANAGEMENT).size();
        put(idp.managedSource("poll").put("events", "session-revoked"));
        await().during(LONGER_THAN_CHECK_INTERVAL)
                .until(() -> idp.requests(MANAGEMENT).size() == requests);
        assertThat(hub.status(source).path("state").asText()).isEqualTo("suspended");

        sourceOperation("POST", "resume", null).expect(204);
        status = hub.awaitState(source, "active");
        assertThat(status.path("stream_id").asText()).isNotEqualTo(first);
        assertThat(status.path("management_suspended_at").isNull()).isTrue();
        assertThat(idp.deliver(idp.revocation())).isEqualTo(DemoStream.ACCEPTED);
    }

    @Test
    @DisabledIfSystemProperty(named = "tested.program", matches = ".+", disabledReason = "declares in this process")
    void aSourceOfTheConfigurationFileCanBeSuspended() {
        registry.declare(SourceReader.read(source, Fields.ofJson(idp.managedSource("push"))));
        hub.awaitState(source, "active");

        sourceOperation("POST", "suspend", null).expect(204);
        sourceOperation("DELETE", "stream", null).expect(204);

        await().during(LONGER_THAN_CHECK_INTERVAL)
                .until(() -> idp.requests("POST /streams").size() == 1);
        assertThat(hub.status(source).path("management_suspended_at").isTextual())
                .isTrue();
        // A declared source cannot be removed. This one makes no more calls.
        registry.declare(SourceReader.read(
                source, Fields.ofJson(json("{'template': 'okta-event-hooks', 'push_authorization': 'x'}"))));
    }

    @Test
    void aSuspensionNeedsAManagedStreamPostponesChangesAndEndsWithItsSource() {
        put(idp.manualSource());
        sourceOperation("POST", "suspend", null).expect(409);

        activate(idp.managedSource("push"));
        sourceOperation("POST", "suspend", null).expect(204);
        put(idp.managedSource("poll"));
        assertThat(hub.status(source).path("warnings").toString()).contains("previous delivery method");
        hub.api("DELETE", "sources/" + source, null).expect(204);

        assertThat(activate(idp.managedSource("push")).path("warnings")).isEmpty();
    }
}
