package io.ssfhub.set;

import io.smallrye.mutiny.Uni;
import io.ssfhub.async.UnavailableException;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Puts the checks in order. It fails with a {@link Refusal} or an {@link UnavailableException}. */
public final class SetVerifier {
    private SetVerifier() {}

    /**
     * Verifies one token.
     *
     * @param expectations asked for after the signature too, because the transmitter's metadata adds to them, and
     *     is read along with its keys
     */
    public static Uni<VerifiedSet> verify(
            Token token, boolean isFromTransmitter, KeySet keys, Supplier<Expectations> expectations, Instant now) {
        return Uni.createFrom()
                .deferred(() -> {
                    HeaderChecks.apply(token, expectations.get().profile());
                    return keys.verifySignature(token, isFromTransmitter);
                })
                .map(signed -> ClaimChecks.apply(token, expectations.get(), now))
                .onFailure(Refusal.class)
                .transform(refusal -> withHint(refusal, token, expectations.get(), now));
    }

    private static Refusal withHint(Refusal refusal, Token token, Expectations expected, Instant now) {
        if (refusal.code() != ErrorCode.INVALID_REQUEST) {
            return refusal;
        }
        List<String> others = Stream.of(Profile.values())
                .filter(other -> hasShapeOf(token, expected.under(other), now))
                .map(Profile::label)
                .toList();
        return others.isEmpty()
                ? refusal
                : refusal.withHint(
                        "a source with the profile " + String.join(" or ", others) + " takes tokens of this form");
    }

    private static boolean hasShapeOf(Token token, Expectations expected, Instant now) {
        try {
            HeaderChecks.apply(token, expected.profile());
            ClaimChecks.apply(token, expected, now);
            return true;
        } catch (Refusal e) {
            return false;
        }
    }
}
