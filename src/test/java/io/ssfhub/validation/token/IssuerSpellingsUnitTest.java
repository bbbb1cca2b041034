package io.ssfhub.validation.token;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IssuerSpellingsUnitTest {
    @ParameterizedTest
    @CsvSource({
        "https://idp.example/realm/, true",
        "https://IDP.example/realm, true",
        "https://idp.example:443/realm, true",
        "http://idp.example/realm, true",
        "idp.example/realm, true",
        "https://idp.example/Realm, false",
        "https://idp.example:8443/realm, false",
        "https://idp.example/realm/other, false",
        "https://idp.example.evil.example/realm, false",
        "https://idp.example, false",
        "'', false"
    })
    void onlySpellingMayDiffer(String other, boolean expected) {
        assertThat(IssuerSpellings.areEquivalent("https://idp.example/realm", other))
                .isEqualTo(expected);
    }
}
