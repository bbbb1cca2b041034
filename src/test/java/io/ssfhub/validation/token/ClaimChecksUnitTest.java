package io.ssfhub.validation.token;

import static io.ssfhub.validation.token.TestSets.ISSUER;
import static io.ssfhub.validation.token.TestSets.NOW;
import static io.ssfhub.validation.token.TestSets.claims;
import static io.ssfhub.validation.token.TestSets.expecting;
import static io.ssfhub.validation.token.TestSets.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.core.json.Json;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules for claims in docs/reference/validation.md. The time is 1767607200, and the clock skew is 60 seconds. */
class ClaimChecksUnitTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            SSF    | 'iss': 'https://idp.test/'              | invalid_issuer iss
            SSF    | 'iss': 'https://IDP.test'               | invalid_issuer iss
            SSF    | 'iss': ['https://idp.test']             | invalid_issuer iss
            SSF    | 'iss': 'absent'                         | invalid_request iss
            SSF    | 'aud': ['other', 'https://hub.test']    | accepted
            SSF    | 'aud': 'other'                          | invalid_audience aud
            SSF    | 'aud': []                               | invalid_audience aud
            SSF    | 'aud': 'absent'                         | invalid_audience aud
            SSF    | 'iat': 1767607260                       | accepted
            SSF    | 'iat': 1767607261                       | invalid_request iat
            SSF    | 'iat': 1000000000                       | accepted
            SSF    | 'iat': '1767607200'                     | invalid_request iat
            SSF    | 'iat': 'absent'                         | invalid_request iat
            SSF    | 'nbf': 1767607260                       | accepted
            SSF    | 'nbf': 1767607261                       | invalid_request nbf
            SSF    | 'nbf': 0                                | accepted
            SSF    | 'nbf': 'soon'                           | invalid_request nbf
            SSF    | 'jti': 'absent'                         | invalid_request jti
            SSF    | 'jti': ''                               | invalid_request jti
            SSF    | 'jti': 1                                | invalid_request jti
            SSF    | 'txn': {}                               | invalid_request txn
            SSF    | 'exp': 1767700000                       | invalid_request exp
            SSF    | 'sub': 'alice'                          | invalid_request sub
            LEGACY | 'exp': 1767607141                       | accepted
            LEGACY | 'exp': 1767607139                       | invalid_request exp
            LEGACY | 'exp': 'never'                          | invalid_request exp
            GOOGLE | 'exp': 1                                | accepted
            """)
    void eachClaimIsChecked(Profile profile, String changedFields, String expected) {
        assertThat(outcome(() -> check(changedFields, profile))).isEqualTo(expected);
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void noProfileRelaxesTheIssuerOrTheAudience(Profile profile) {
        assertThat(outcome(() -> check("", profile))).isEqualTo("accepted");
        assertThat(outcome(() -> check("'iss': 'x'", profile))).isEqualTo("invalid_issuer iss");
        assertThat(outcome(() -> check("'aud': 'x'", profile))).isEqualTo("invalid_audience aud");
    }

    @ParameterizedTest
    @ValueSource(strings = {"jti", "txn"})
    void anIdHasAtMost1024Characters(String claim) {
        String longest = "'" + claim + "': '" + "x".repeat(1024);

        assertThat(outcome(() -> check(longest + "'", Profile.SSF))).isEqualTo("accepted");
        assertThat(outcome(() -> check(longest + "x'", Profile.SSF))).isEqualTo("invalid_request " + claim);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'txn': 't'             | t
            'txn': 8675309         | 8675309
            'txm': 'k'             | k
            'txn': 't', 'txm': 'k' | t
            'txm': 1               |
            'txn': null            |
            """)
    void theTransactionIdIsReadInEachKnownForm(String changedFields, String txn) {
        assertThat(check(changedFields, Profile.SSF).txn()).isEqualTo(txn);
    }

    @Test
    void aVerifiedSetHasTheClaimsAndDoesNotPrintThem() {
        VerifiedSet set = check("'iat': 1767600000", Profile.SSF);

        assertThat(set)
                .extracting(VerifiedSet::compact, VerifiedSet::issuer, VerifiedSet::jti, VerifiedSet::issuedAt)
                .containsExactly("a.b.c", ISSUER, "j1", Instant.parse("2026-01-05T08:00:00Z"));
        assertThat(set.toString()).isNotBlank().doesNotContain("a.b.c", "u1");
    }

    private static VerifiedSet check(String changedFields, Profile profile) {
        return ClaimChecks.apply(new ParsedJwt("a.b.c", Json.object(), claims(changedFields)), expecting(profile), NOW);
    }
}
