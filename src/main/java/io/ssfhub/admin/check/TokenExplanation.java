package io.ssfhub.admin.check;

import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.settings.TestResult;
import io.ssfhub.core.claims.Provider;
import io.ssfhub.core.decision.Caveat;
import io.ssfhub.core.decision.Decision;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The decision on a token, with what it rests on.
 *
 * @param identifiers what the hub read from the token and compared with the facts
 * @param linkedIdentifiers further identifiers that links show to be the same person's
 * @param verification whether forward auth would accept the JWT; null if only claims were given
 */
public record TokenExplanation(
        DecisionReport decision,
        String policy,
        List<ExplainedReason> reasons,
        List<ExplainedCaveat> caveats,
        List<ComparedIdentifier> identifiers,
        List<String> linkedIdentifiers,
        @Nullable TestResult verification,
        @Nullable String issuer,
        Provider provider,
        @Nullable Instant signedInAt,
        @Nullable Instant issuedAt) {

    /** The event is null if none is the cause, or if retention has deleted it. */
    public record ExplainedReason(
            Decision.Code code,
            String explanation,
            @Nullable String source,
            @Nullable EventReport event) {}

    public record ExplainedCaveat(Caveat code, String explanation) {}

    /** One identifier, and the token's top-level claims that hold it. */
    public record ComparedIdentifier(String part, String value, List<String> claims) {}

    /** Returns whether a gateway would let the request through. */
    public boolean passes() {
        return decision.allow() && (verification == null || verification.ok());
    }
}
