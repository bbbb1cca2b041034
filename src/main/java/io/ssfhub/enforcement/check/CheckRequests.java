package io.ssfhub.enforcement.check;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.DecisionPolicy;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.platform.rest.Responses;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.Response;
import java.util.ArrayList;
import java.util.List;

/** Reads the body of a request to the check API, and builds the response. */
@Singleton
public final class CheckRequests {
    private record Question(TokenClaims claims, JsonNode sent, DecisionPolicy policy) {}

    private final DecisionService decisions;
    private final PolicyRegistry policies;

    CheckRequests(DecisionService decisions, PolicyRegistry policies) {
        this.decisions = decisions;
        this.policies = policies;
    }

    public Response answer(byte[] body, CheckCaller caller) {
        Fields request = Requests.body(body, "claims", "max_risk", "policy", "checks");
        if (!request.has("checks")) {
            return Responses.ok(answer(question(request, "claims", policyOf(List.of(request))), caller));
        }
        List<Fields> items = request.allowOnly("checks", "max_risk", "policy").objects("checks");
        if (items.size() > CheckResource.MAX_BATCH) {
            throw request.invalid("checks", "expected at most " + CheckResource.MAX_BATCH + ", found " + items.size());
        }
        // An empty batch must still be told of an unknown policy.
        policyOf(List.of(request));
        List<Question> questions = new ArrayList<>();
        for (Fields item : items) {
            item.allowOnly("claims", "max_risk", "policy");
            questions.add(question(item, "checks[" + questions.size() + "].claims", policyOf(List.of(request, item))));
        }
        ObjectNode batch = Json.object();
        batch.putArray("results")
                .addAll(questions.stream()
                        .map(question -> answer(question, caller))
                        .toList());
        return Responses.ok(batch);
    }

    private Question question(Fields request, String path, DecisionPolicy policy) {
        JsonNode sent = request.raw("claims");
        return new Question(decisions.read(sent, path).requireIdentifier(path), sent, policy);
    }

    private ObjectNode answer(Question question, CheckCaller caller) {
        return decisions
                .decide(question.claims(), question.sent(), question.policy(), caller)
                .json();
    }

    /** Combines the policies and risk limits of a batch and its item, so that a caller can never loosen a policy. */
    private DecisionPolicy policyOf(List<Fields> levels) {
        DecisionPolicy policy = null;
        for (Fields level : levels) {
            AccessPolicy named = level.optional("policy", policies::require);
            if (named != null) {
                policy = policy == null ? named.decision() : policy.and(named.decision());
            }
        }
        policy = requireNonNullElse(policy, DecisionPolicy.DEFAULT);
        for (Fields level : levels) {
            policy = policy.withMaxRisk(level.choice("max_risk", RiskLevel.class, Json::label));
        }
        return policy;
    }
}
