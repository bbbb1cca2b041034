package io.ssfhub.check;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.common.annotation.NonBlocking;
import io.ssfhub.api.Answers;
import io.ssfhub.api.Requests;
import io.ssfhub.async.UnavailableException;
import io.ssfhub.config.Fields;
import io.ssfhub.event.Json;
import io.ssfhub.event.RiskLevel;
import io.ssfhub.source.Source;
import io.ssfhub.source.Sources;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;

/** The decision for a caller who has verified a token and sends its claims. */
@Path("/api/v1/check")
public class CheckResource {
    private final StateFollower state;
    private final Judge judge;
    private final Counter allowed;
    private final Counter denied;

    CheckResource(StateFollower state, Sources sources, MeterRegistry metrics) {
        this.state = state;
        this.judge = new Judge(state.index(), name -> {
            Source source = sources.named(name);
            return source == null ? List.of() : source.policy().tokenIssuers();
        });
        this.allowed = metrics.counter("ssf.hub.checks", "decision", "allow");
        this.denied = metrics.counter("ssf.hub.checks", "decision", "deny");
    }

    @POST
    @NonBlocking
    public Response check(byte[] body) {
        Fields request = Requests.body(body, "claims", "max_risk");
        TokenClaims claims = TokenClaims.read(request.raw("claims"));
        RiskLevel maxRisk = request.choice("max_risk", RiskLevel.class, Json::label);
        if (!state.isLoaded()) {
            throw new UnavailableException("this replica is still loading the state");
        }
        Decision decision = judge.decide(claims, maxRisk);
        (decision.allows() ? allowed : denied).increment();
        return Answers.ok(decision.json());
    }
}
