package io.ssfhub.enforcement.check;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.claims.ClaimMapping;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.core.decision.DecisionPolicy;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.enforcement.accesstoken.InvalidAccessTokenException;

/** Applies the hub's revocations and blocks to the access tokens with which the hub itself is called. */
public final class OwnCallers {
    private OwnCallers() {}

    /**
     * Throws {@link InvalidAccessTokenException} if the hub's check denies the verified claims. Replica lag alone does
     * not deny them, so that nobody is locked out of the hub during an outage.
     */
    public static void requireNotDenied(DecisionService decisions, JsonNode claims, ClaimMapping mapping) {
        decisions.requireReady();
        try {
            Decision decision =
                    decisions.evaluate(TokenClaims.read(claims, mapping, "claims"), DecisionPolicy.FOR_OPERATORS);
            if (!decision.allows()) {
                throw new InvalidAccessTokenException("the token is denied: "
                        + Json.label(decision.reasons().get(0).code()));
            }
        } catch (InvalidFieldException e) {
            throw new InvalidAccessTokenException(e.getMessage());
        }
    }
}
