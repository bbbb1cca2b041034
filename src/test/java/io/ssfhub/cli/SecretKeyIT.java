package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.core.json.Json;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.support.CookieClient;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.MockTarget;
import io.ssfhub.support.Services;
import io.ssfhub.support.TestReceiver;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class SecretKeyIT {
    private static final int REJECTIONS = 55;

    @TempDir
    Path folder;

    @Test
    void rotatesSecretKeyWithoutDowntimeOrDataLoss() throws Exception {
        try (Services services = new Services(folder);
                Connection database = services.connect();
                FakeTransmitter idp = new FakeTransmitter();
                MockTarget target = new MockTarget()) {
            idp.useDefaultAudience();
            Map<String, String> environment = services.environment(services.databasePort());
            String oldKey = environment.get("HUB_SECRET_KEY");
            String newKey = SecretBox.generateKey();
            environment.put("HUB_OTHER_SECRET_KEY", newKey);
            String keys;

            TestReceiver.ReceivedStream stream;
            try (HubProcess first = new HubProcess(folder, environment, "serve", "--port", "0")) {
                Hub before = first.awaitReady();
                before.putSource("kept", idp.managedSource("poll")).expect(201);
                before.awaitState("kept", "active");
                before.putSource("idp", idp.manualSource().put("audience", "wrong"))
                        .expect(201);
                before.api("PUT", "actions/hook", target.webhook().put("sources", "idp"))
                        .expect(201);
                stream = TestReceiver.register(List.of(before), Json.object()).pushStream();
                CookieClient operator = CookieClient.signedIn(before);
                IntStream.range(0, REJECTIONS)
                        .forEach(i ->
                                before.push("idp", idp.sign(idp.revocation())).expect(400));
                keys = before.anonymous().get("/.well-known/jwks.json").asString();

                environment.putAll(Map.of("HUB_SECRET_KEY", newKey, "HUB_OTHER_SECRET_KEY", oldKey));
                try (HubProcess second = new HubProcess(folder, environment, "serve", "--port", "0")) {
                    Hub after = second.awaitReady();
                    database.createStatement().execute("insert into console_session values ('', 'v1.x', 'infinity')");

                    // The 9 other re-encrypted values: two sources, a stream, an action, a session, two keys, a
                    // receiver and its push endpoint.
                    assertThat(after.api("POST", "reseal", null).json())
                            .isEqualTo(json("{'resealed': %d, 'unreadable': 1}", REJECTIONS + 9));
                    assertThat(after.api("POST", "reseal", null).text("/resealed"))
                            .isEqualTo("0");
                    assertThat(operator.isSignedIn()).isTrue();
                }
            }

            // The hub must also start on a database schema that a later version has migrated.
            database.createStatement()
                    .execute("insert into flyway_schema_history values (999, '999', 'later', 'SQL',"
                            + " 'V999__later.sql', 0, 'x', now(), 0, true)");
            environment.remove("HUB_OTHER_SECRET_KEY");
            try (HubProcess third = new HubProcess(folder, environment, "serve", "--port", "0")) {
                Hub hub = third.awaitReady();
                assertThat(hub.anonymous().get("/.well-known/jwks.json").asString())
                        .isEqualTo(keys);
                hub.awaitState("kept", "active");
                hub.putSource("idp", idp.manualSource()).expect(200);
                assertThat(hub.api("POST", "rejections/revalidate", json("{'source': 'idp'}"))
                                .json())
                        .isEqualTo(json("{'accepted': %d, 'refused': 0, 'cause': null}", REJECTIONS));
                target.awaitRequests(REJECTIONS);
                stream.awaitClaims(REJECTIONS);
            }
        }
    }
}
