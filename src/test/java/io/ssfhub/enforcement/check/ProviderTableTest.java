package io.ssfhub.enforcement.check;

import static io.ssfhub.core.event.EventType.ACCOUNT_DISABLED;
import static io.ssfhub.core.event.EventType.SESSION_REVOKED;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.now;
import static io.ssfhub.support.TestJson.unique;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.ProviderShape;
import io.ssfhub.support.TestIssuer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs the table in docs/reference/tokens.md: each provider's tokens against each signal, with no claim mapping. */
@QuarkusTest
class ProviderTableTest extends HubTest {
    private enum Signal {
        OWN_LOGOUT,
        THIRD_PARTY_BY_EMAIL,
        ACCOUNT_BLOCK,
        OPERATOR_BY_EMAIL
    }

    private final TestIssuer signer = new TestIssuer("main");

    @ParameterizedTest
    @EnumSource(ProviderShape.class)
    void decisionsMatchTheDocumentedTableAndOnlyABlockDeniesANewSignIn(ProviderShape provider) throws IOException {
        List<List<String>> rows = rowsOf(provider);
        assertThat(rows).hasSizeGreaterThan(1);
        put(idp.manualSource());
        String own = sourceName();
        hub.putSource(own, idp.manualSource().put("issuer", provider.issuer()).put("jwks_uri", idp.issuer() + "/jwks"))
                .expect(201);

        for (Signal signal : Signal.values()) {
            for (boolean observed : List.of(true, false)) {
                ProviderShape.SignIn user = new ProviderShape.SignIn(
                        unique("id"), unique("user") + "@corp.test", unique("sid"), now() - 600);
                if (observed) {
                    rows.forEach(row -> hub.forwardAuth(
                                    "default", signer.sign(provider.claims(row.get(1), user, user.time())))
                            .expect(200));
                }
                send(signal, provider, own, user);

                long later = now() + 2;
                ProviderShape.SignIn next = new ProviderShape.SignIn(user.id(), user.email(), unique("sid"), later);
                for (List<String> row : rows) {
                    String[] cell = row.get(2 + signal.ordinal()).split(" / ");
                    String expected = cell[observed ? 0 : cell.length - 1];
                    JsonNode answer = hub.check(provider.claims(row.get(1), user, later));
                    String description = "%s, %s, observed: %s, %s".formatted(row.get(1), signal, observed, answer);
                    assertThat(answer.get("allow").asBoolean()).as(description).isNotEqualTo(expected.equals("denied"));
                    if (!expected.equals("denied")) {
                        assertThat(Json.texts(answer.path("caveats")))
                                .as(description)
                                .contains(expected);
                    }
                }
                for (List<String> row : rows) {
                    assertThat(hub.forwardAuth("default", signer.sign(provider.claims(row.get(1), next, later)))
                                    .status())
                            .as("a new sign-in's %s after %s", row.get(1), signal)
                            .isEqualTo(signal == Signal.ACCOUNT_BLOCK ? 403 : 200);
                }
            }
        }
    }

    private void send(Signal signal, ProviderShape provider, String own, ProviderShape.SignIn user) {
        switch (signal) {
            case OWN_LOGOUT, ACCOUNT_BLOCK ->
                hub.push(
                                own,
                                idp.sign(idp.claims(
                                                (signal == Signal.OWN_LOGOUT ? SESSION_REVOKED : ACCOUNT_DISABLED)
                                                        .uri(),
                                                provider.subject(user),
                                                Json.object())
                                        .put("iss", provider.issuer())))
                        .expect(202);
            case THIRD_PARTY_BY_EMAIL -> pushEvent(SESSION_REVOKED, email(user.email()), now());
            case OPERATOR_BY_EMAIL ->
                hub.api("POST", "subjects/revoke", Json.object().put("subject", user.email()))
                        .expect(202);
        }
    }

    private static List<List<String>> rowsOf(ProviderShape provider) throws IOException {
        return Files.readAllLines(Path.of("docs/reference/tokens.md")).stream()
                .filter(line -> line.toUpperCase(Locale.ROOT).startsWith("| " + provider.name() + " |"))
                .map(line -> List.of(
                        line.substring(2, line.length() - 2).replace("`", "").split(" \\| ")))
                .toList();
    }
}
