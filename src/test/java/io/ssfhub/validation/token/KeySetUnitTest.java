package io.ssfhub.validation.token;

import static io.ssfhub.validation.token.TestSets.claims;
import static io.ssfhub.validation.token.TestSets.jwk;
import static io.ssfhub.validation.token.TestSets.key;
import static io.ssfhub.validation.token.TestSets.outcome;
import static io.ssfhub.validation.token.TestSets.rejection;
import static io.ssfhub.validation.token.TestSets.sign;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.support.TestClock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jose4j.jwk.PublicJsonWebKey;
import org.junit.jupiter.api.Test;

/** Key rotation, and the rate limit on fetching the key set, as under "Keys" in docs/reference/validation.md. */
class KeySetUnitTest {
    private final TestClock clock = new TestClock();
    private final PublicJsonWebKey current = key("current");
    private final List<JsonNode> published = new ArrayList<>(List.of(jwk(current)));
    private final KeySet keys = new KeySet(clock, this::fetch);
    private int fetches;
    private boolean reachable = true;

    @Test
    void keysAreFetchedOnFirstUseAndThenCached() {
        assertThat(keys.isLoaded()).isFalse();

        assertThat(List.of(pushed(current), pushed(current), polled(current))).containsOnly("accepted");
        assertThat(keys.isLoaded()).isTrue();
        assertThat(fetches).isEqualTo(1);
    }

    @Test
    void anUnknownKeyIdCausesAFetch() {
        PublicJsonWebKey next = key("next");
        refresh();
        published.add(jwk(next));

        assertThat(pushed(next)).isEqualTo("accepted");
    }

    @Test
    void aRefreshDropsWithdrawnKeys() {
        refresh();
        published.clear();
        refresh();

        assertThat(pushed(current)).isEqualTo("invalid_key kid");
    }

    @Test
    void unknownKeyIdsCauseThreeFetchesAndThenOneEveryFiveSeconds() {
        PublicJsonWebKey unknown = key("unknown");

        assertThat(List.of(pushed(unknown), pushed(unknown), pushed(unknown))).containsOnly("invalid_key kid");
        clock.advance(Duration.ofMillis(4999));
        assertThat(pushed(unknown)).isEqualTo("unavailable");
        assertThat(pushed(current)).isEqualTo("accepted");
        assertThat(fetches).isEqualTo(3);

        clock.advance(Duration.ofMillis(1));
        assertThat(List.of(pushed(unknown), pushed(unknown))).containsExactly("invalid_key kid", "unavailable");
    }

    @Test
    void anUnreachableKeySetIsATemporaryFailure() {
        reachable = false;

        assertThat(pushed(current)).isEqualTo("unavailable");
    }

    @Test
    void duringAnOutageOnlyAPushWithAKnownKeyIdIsRejected() {
        refresh();
        reachable = false;
        clock.advance(Duration.ofMinutes(1));

        assertThat(pushed(current)).isEqualTo("accepted");
        assertThat(pushed(key("current"))).isEqualTo("invalid_key signature");
        assertThat(polled(key("current"))).isEqualTo("unavailable");
        assertThat(pushed(key("unknown"))).isEqualTo("unavailable");
        assertThat(pushed(key(null))).isEqualTo("unavailable");
    }

    @Test
    void aPolledSetWithABadSignatureIsCheckedAgainstFreshKeys() {
        PublicJsonWebKey replacement = replaceKeyUnderTheSameId();

        assertThat(polled(replacement)).isEqualTo("accepted");
        assertThat(polled(current)).isEqualTo("invalid_key signature");
    }

    @Test
    void aPushWithABadSignatureCausesAFetchOnlyWhenTheKeysAreFiveSecondsOld() {
        PublicJsonWebKey replacement = replaceKeyUnderTheSameId();

        assertThat(pushed(replacement)).isEqualTo("invalid_key signature");
        assertThat(fetches).isEqualTo(1);

        clock.advance(Duration.ofSeconds(5));
        assertThat(pushed(replacement)).isEqualTo("accepted");
    }

    @Test
    void withoutAKeyIdEveryKeyIsTried() {
        PublicJsonWebKey unnamed = key(null);
        published.add(jwk(unnamed).put("kid", "second"));

        assertThat(pushed(unnamed)).isEqualTo("accepted");
        assertThat(rejection(() -> verify(key(null), false)).expected()).doesNotContain("null");
    }

    @Test
    void aPublishedKeyWithoutAnIdMatchesAnyKeyId() {
        published.set(0, jwk(current).without("kid"));

        assertThat(pushed(current)).isEqualTo("accepted");
    }

    @Test
    void theRejectionOfAnUnknownKeyIdListsTheKnownOnes() {
        published.add(jwk(key("second")));
        InvalidSetException rejection = rejection(() -> verify(key("unknown"), false));

        assertThat(rejection.expected()).isEqualTo("'current' or 'second'");
        assertThat(rejection.received()).isEqualTo("'unknown'");
    }

    private PublicJsonWebKey replaceKeyUnderTheSameId() {
        refresh();
        PublicJsonWebKey replacement = key("current");
        published.set(0, jwk(replacement));
        return replacement;
    }

    private Uni<JsonNode> fetch() {
        fetches++;
        return reachable
                ? Unis.now(Json.object().set("keys", Json.array().addAll(published)))
                : Unis.failed(new IOException("connection refused"));
    }

    private void refresh() {
        keys.refresh().await().indefinitely();
    }

    private String pushed(PublicJsonWebKey signer) {
        return outcome(() -> verify(signer, false));
    }

    private String polled(PublicJsonWebKey signer) {
        return outcome(() -> verify(signer, true));
    }

    private void verify(PublicJsonWebKey signer, boolean fromTransmitter) {
        keys.verifySignature(sign(claims(""), signer), fromTransmitter).await().indefinitely();
    }
}
