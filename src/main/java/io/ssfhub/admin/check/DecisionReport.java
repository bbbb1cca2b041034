package io.ssfhub.admin.check;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.ssfhub.core.decision.Caveat;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.core.decision.ReplicaLag;
import io.ssfhub.core.event.RiskLevel;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A decision, in the form of the check API's answer.
 *
 * @param caveats absent if there is none
 * @param staleSeconds absent while the replica is current, and JSON null if its lag is unknown
 */
@SuppressWarnings("NullableOptional") // The last field has three states in JSON.
public record DecisionReport(
        boolean allow,
        RiskLevel risk,
        List<Decision.Reason> reasons,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<Caveat> caveats,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Optional<Long> staleSeconds) {

    public static DecisionReport of(Decision decision) {
        return new DecisionReport(
                decision.allows(),
                decision.risk(),
                decision.reasons(),
                decision.caveats().isEmpty() ? null : List.copyOf(decision.caveats()),
                decision.lag().exceeds(ReplicaLag.NORMAL)
                        ? Optional.ofNullable(decision.lag().wholeSeconds())
                        : null);
    }
}
