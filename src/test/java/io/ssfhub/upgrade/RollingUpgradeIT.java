package io.ssfhub.upgrade;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.Services;
import io.ssfhub.support.TestReceiver;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a replica of release 0.1.0 beside a current one, on the same PostgreSQL and Kafka. */
@Tag("interop")
class RollingUpgradeIT {
    /** Enough users to reach the partitions of both replicas' consumers. */
    private static final int USERS = 12;

    private final List<ObjectNode> revokedTokens = new ArrayList<>();

    @Test
    void bothVersionsDenyWhatEitherReceivesAndTheReleaseStartsOnTheMigratedSchema(@TempDir Path folder)
            throws IOException {
        Path release = ReleasedBuild.jar();
        try (Services services = new Services(folder);
                FakeTransmitter idp = new FakeTransmitter()) {
            Map<String, String> environment = services.environment(services.databasePort());
            environment.put("JAVA_OPTS", HubProcess.JAVA_OPTIONS);
            try (HubProcess oldProcess = new HubProcess(release, folder, environment, "serve", "--port", "0")) {
                Hub old = oldProcess.awaitReady();
                old.putSource("idp", idp.manualSource()).expect(201);
                revokeAtEach(idp, List.of(old));

                try (HubProcess currentProcess = new HubProcess(folder, environment, "serve", "--port", "0")) {
                    Hub current = currentProcess.awaitReady();
                    assertThat(revokedTokens).noneMatch(current::allows);
                    TestReceiver receiver = TestReceiver.register(List.of(current), Json.object());
                    List<TestReceiver.ReceivedStream> streams =
                            List.of(receiver.pushStream(), receiver.pollStream().keepPolling());
                    revokeAtEach(idp, List.of(old, current));

                    oldProcess.close();
                    revokeAtEach(idp, List.of(current));
                    try (HubProcess restarted = new HubProcess(release, folder, environment, "serve", "--port", "0")) {
                        List<Hub> both = List.of(restarted.awaitReady(), current);
                        revokeAtEach(idp, both);

                        current.awaitConsumed();
                        assertThat(revokedTokens).noneMatch(current::allows);
                        assertThat(both)
                                .noneMatch(hub -> hub.metric("ssf_hub_dead_letters_total{consumer=\"revocation") > 0);
                        // The streams were created after the first round, and the release stored two of the five
                        // others.
                        for (TestReceiver.ReceivedStream stream : streams) {
                            await().untilAsserted(() -> assertThat(stream.claims())
                                    .extracting(claims -> claims.at("/sub_id/sub"))
                                    .containsAll(revokedTokens.stream()
                                            .skip(USERS)
                                            .map(token -> token.get("sub"))
                                            .toList()));
                        }
                        receiver.close();
                    }
                }
            }
        }
    }

    /** Pushes revocations to each hub, and waits until all of the hubs deny every token that was revoked so far. */
    private void revokeAtEach(FakeTransmitter idp, List<Hub> hubs) {
        for (Hub hub : hubs) {
            hub.awaitState("idp", "active");
            for (int i = 0; i < USERS; i++) {
                String user = unique("user");
                String set = idp.sign(idp.claims(REVOKED, idp.user(user), Json.object()));
                await().until(() -> hub.push("idp", set), result -> result.status() != 503)
                        .expect(202);
                revokedTokens.add(json("{'iss': '%s', 'sub': '%s'}", idp.issuer(), user));
            }
        }
        for (Hub hub : hubs) {
            await().atMost(Duration.ofMinutes(2))
                    .untilAsserted(() -> assertThat(revokedTokens).noneMatch(hub::allows));
        }
    }
}
