package io.ssfhub.cli;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.SpellingSuggestions;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.validation.token.Decryption;
import io.ssfhub.validation.token.KeySet;
import io.ssfhub.validation.token.ParsedJwt;
import io.ssfhub.validation.token.Profile;
import io.ssfhub.validation.token.SetExpectations;
import io.ssfhub.validation.token.SetInspection;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks a SET without a hub. A check is skipped if its expected value is null. */
record LocalInspection(
        @Nullable String profile,
        @Nullable String issuer,
        @Nullable String audience,
        @Nullable String keysFile) {
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

    JsonNode run(String set) {
        if (Decryption.isEncrypted(set)) {
            throw new StartupException("the SET is encrypted; with --source the hub decrypts it");
        }
        JsonNode keys = keysFile == null ? null : Input.readJsonObject(keysFile);
        SetExpectations expected = new SetExpectations(
                Input.parseOrFail(
                        "--profile",
                        () -> SpellingSuggestions.parseChoice(
                                requireNonNullElse(profile, "ssf"), Profile.class, Profile::label)),
                requireNonNullElse(issuer, ""),
                audience == null ? Set.of() : Set.of(audience),
                Set.of(),
                Set.of(),
                CLOCK_SKEW);
        return SetInspection.of(
                        ParsedJwt.parse(set),
                        keys == null ? null : new KeySet(Clock.systemUTC(), () -> Unis.now(keys)),
                        expected,
                        Instant.now())
                .await()
                .indefinitely()
                .json();
    }
}
