package io.ssfhub.validation.token;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.validation.token.TestSets.NOW;
import static io.ssfhub.validation.token.TestSets.claims;
import static io.ssfhub.validation.token.TestSets.expecting;
import static io.ssfhub.validation.token.TestSets.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.EventType;
import io.ssfhub.support.Tokens;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProfileUnitTest {
    /** The table of profiles in docs/reference/validation.md. Each column says whether such a SET is accepted. */
    @ParameterizedTest
    @CsvSource(textBlock = """
            # profile,    no typ, typ JWT, future exp, past exp, sub
            ssf,          false,  false,   false,      false,    false
            keycloak,     false,  false,   false,      false,    false
            okta,         false,  false,   false,      false,    false
            caep-interop, false,  false,   false,      false,    false
            google,       true,   true,    true,       true,     false
            login-gov,    true,   false,   true,       false,    false
            authentik,    false,  true,    false,      false,    false
            kakao,        false,  false,   false,      false,    true
            apple,        true,   true,    true,       false,    false
            legacy,       true,   true,    true,       false,    true
            draft-2017,   true,   true,    true,       false,    true
            """)
    void aProfileAcceptsOnlyItsDocumentedDeviations(
            String label, boolean noTyp, boolean typJwt, boolean futureExp, boolean pastExp, boolean sub) {
        Profile profile = Stream.of(Profile.values())
                .filter(candidate -> candidate.label().equals(label))
                .findFirst()
                .orElseThrow();
        ObjectNode header = Tokens.header("RS256", null);

        assertThat(List.of(
                        accepts(profile, json("{'alg': 'RS256'}"), ""),
                        accepts(profile, json("{'alg': 'RS256', 'typ': 'JWT'}"), ""),
                        accepts(profile, header, "'exp': 1800000000"),
                        accepts(profile, header, "'exp': 1700000000"),
                        accepts(profile, header, "'sub': 'alice'")))
                .containsExactly(noTyp, typJwt, futureExp, pastExp, sub);
    }

    @Test
    void aStreamRequestsAllOfCaepAndRiscUnlessTheVendorHasFewerTypes() {
        assertThat(Profile.SSF.defaultEvents()).hasSize(22).allMatch(uri -> uri.matches(".*/(caep|risc)/.*"));
        assertThat(Profile.OKTA.defaultEvents())
                .containsExactly(EventType.SESSION_REVOKED.uri(), EventType.CREDENTIAL_CHANGE.uri());
    }

    private static boolean accepts(Profile profile, ObjectNode header, String changedClaims) {
        ParsedJwt token = new ParsedJwt("a.b.c", header, claims(changedClaims));
        return outcome(() -> {
                    HeaderChecks.apply(token, profile);
                    ClaimChecks.apply(token, expecting(profile), NOW);
                })
                .equals("accepted");
    }
}
