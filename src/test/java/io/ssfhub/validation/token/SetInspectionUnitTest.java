package io.ssfhub.validation.token;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.validation.token.TestSets.NOW;
import static io.ssfhub.validation.token.TestSets.claims;
import static io.ssfhub.validation.token.TestSets.expecting;
import static io.ssfhub.validation.token.TestSets.jwk;
import static io.ssfhub.validation.token.TestSets.key;
import static io.ssfhub.validation.token.TestSets.keySet;
import static io.ssfhub.validation.token.TestSets.sign;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jose4j.jwk.PublicJsonWebKey;
import org.junit.jupiter.api.Test;

class SetInspectionUnitTest {
    private static final List<String> ALL_CHECKS = List.of(
            "alg", "crit", "typ", "signature", "iss", "aud", "iat", "jti", "exp", "nbf", "sub", "txn", "events");

    private final PublicJsonWebKey key = key("k1");

    @Test
    void aValidSetPassesEveryCheck() {
        ParsedJwt token = sign(claims(""), key);

        ObjectNode report = inspect(token, keySet(jwk(key)), expecting(Profile.SSF));

        assertThat(report.get("valid").asBoolean()).isTrue();
        assertThat(report.get("header")).isEqualTo(token.header());
        assertThat(report.get("claims")).isEqualTo(token.claims());
        assertThat(checksWith("ok", report)).isEqualTo(ALL_CHECKS);
    }

    @Test
    void everyFailedCheckIsReportedWithItsCause() {
        ParsedJwt token = new ParsedJwt(
                "a.b.c", json("{'alg': 'none', 'crit': []}"), json("{'exp': 1, 'nbf': 'x', 'sub': 'a', 'txn': {}}"));

        ObjectNode report = inspect(token, keySet(jwk(key)), expecting(Profile.SSF));

        assertThat(report.get("valid").asBoolean()).isFalse();
        assertThat(checksWith("failed", report)).isEqualTo(ALL_CHECKS);
        assertThat(report.get("checks").findValuesAsText("detail")).allMatch(detail -> detail.contains("expected"));
    }

    @Test
    void checksWithoutKeysOrExpectedValuesAreSkipped() {
        SetExpectations unknown = new SetExpectations(Profile.SSF, "", Set.of(), Set.of(), Set.of(), Duration.ZERO);

        ObjectNode report = inspect(sign(claims(""), key), null, unknown);

        assertThat(report.get("valid").asBoolean()).isTrue();
        assertThat(checksWith("skipped", report)).containsExactly("signature", "iss", "aud");
        assertThat(report.at("/checks/3/detail").asText()).contains("key set");
    }

    @Test
    void unsignedClaimsHaveNoHeaderOrSignatureToCheck() {
        ParsedJwt unsigned = new ParsedJwt(null, Json.object(), claims(""));

        ObjectNode report = inspect(unsigned, keySet(jwk(key)), expecting(Profile.LOGIN_GOV));

        assertThat(checksWith("failed", report)).isEmpty();
        assertThat(checksWith("skipped", report)).containsExactly("signature");
        assertThat(report.at("/checks/0/detail").asText()).contains("not signed");
    }

    private static ObjectNode inspect(ParsedJwt token, KeySet keys, SetExpectations expected) {
        return SetInspection.of(token, keys, expected, NOW)
                .await()
                .indefinitely()
                .json();
    }

    private static List<String> checksWith(String result, JsonNode report) {
        return report.get("checks")
                .valueStream()
                .filter(check -> check.get("result").asText().equals(result))
                .map(check -> check.get("check").asText())
                .toList();
    }
}
