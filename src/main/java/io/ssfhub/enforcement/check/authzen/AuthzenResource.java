package io.ssfhub.enforcement.check.authzen;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.common.annotation.NonBlocking;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.check.CheckCaller;
import io.ssfhub.enforcement.check.CheckResource;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.check.PolicyRegistry;
import io.ssfhub.platform.config.SpellingSuggestions;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.platform.rest.Responses;
import io.vertx.core.http.HttpServerRequest;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.SecurityContext;
import java.util.Set;
import java.util.stream.Stream;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** The Access Evaluation and Access Evaluations APIs. Unknown fields are ignored, and a denial is a 200. */
@Path(AuthzenResource.PATH)
@RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER, ApiRoles.CHECKER})
public class AuthzenResource {
    static final String PATH = "/access/v1";

    private static final Set<Decision.Code> ENDED_BY_TIME = Set.of(Decision.Code.REVOKED, Decision.Code.STALE);
    private static final String UNDATED_ADVICE = "The subject has no time, so a new sign-in does not help. Send iat or"
            + " auth_time in subject.properties, or use a policy with without-times: blocks_and_risk.";

    private enum Semantic {
        EXECUTE_ALL,
        DENY_ON_FIRST_DENY,
        PERMIT_ON_FIRST_PERMIT
    }

    private final DecisionService decisions;
    private final PolicyRegistry policies;

    AuthzenResource(DecisionService decisions, PolicyRegistry policies) {
        this.decisions = decisions;
        this.policies = policies;
    }

    @POST
    @Path("evaluation")
    @NonBlocking
    public Response evaluation(SecurityContext caller, HttpServerRequest http, byte[] body) {
        ObjectNode request = read(http, body);
        return Responses.ok(evaluate(request, request, caller));
    }

    @POST
    @Path("evaluations")
    @NonBlocking
    public Response evaluations(SecurityContext caller, HttpServerRequest http, byte[] body) {
        ObjectNode request = read(http, body);
        JsonNode items = request.path("evaluations");
        if (request.hasNonNull("evaluations") && (!items.isArray() || items.size() > CheckResource.MAX_BATCH)) {
            throw new InvalidFieldException("evaluations", "expected an array of at most " + CheckResource.MAX_BATCH);
        }
        Semantic semantic = semantic(request.path("options").path("evaluations_semantic"));
        if (items.isEmpty()) {
            return Responses.ok(evaluate(request, request, caller));
        }
        Evaluation.requireEntities(items, request);
        ObjectNode batch = Json.object();
        for (JsonNode item : items) {
            ObjectNode result = evaluateOrExplain(item, request, caller);
            batch.withArrayProperty("evaluations").add(result);
            if (semantic
                    == (result.path("decision").asBoolean()
                            ? Semantic.PERMIT_ON_FIRST_PERMIT
                            : Semantic.DENY_ON_FIRST_DENY)) {
                break;
            }
        }
        return Responses.ok(batch);
    }

    private static ObjectNode read(HttpServerRequest http, byte[] body) {
        String type = requireNonNullElse(http.getHeader(HttpHeaders.CONTENT_TYPE), MediaType.APPLICATION_JSON);
        // A client that names no type sends none, or a form's type as curl does. Release 0.1.0 accepted both.
        if (Stream.of(MediaType.APPLICATION_JSON, MediaType.APPLICATION_FORM_URLENCODED)
                .noneMatch(type.split(";", 2)[0].strip()::equalsIgnoreCase)) {
            throw new InvalidFieldException(
                    HttpHeaders.CONTENT_TYPE, "expected application/json, found " + Text.quoted(type));
        }
        return Requests.object(body);
    }

    private static Semantic semantic(JsonNode written) {
        try {
            return SpellingSuggestions.parseChoice(
                    written.asText(Json.label(Semantic.EXECUTE_ALL)), Semantic.class, Json::label);
        } catch (MalformedException e) {
            throw new InvalidFieldException("options.evaluations_semantic", e.getMessage());
        }
    }

    private ObjectNode evaluateOrExplain(JsonNode item, JsonNode request, SecurityContext caller) {
        try {
            return evaluate(item, request, caller);
        } catch (InvalidFieldException e) {
            ObjectNode failed = Json.object().put("decision", false);
            failed.putObject("context").putObject("error").put("status", 400).put("message", e.getMessage());
            return failed;
        }
    }

    private ObjectNode evaluate(JsonNode item, JsonNode request, SecurityContext caller) {
        Evaluation question = Evaluation.read(item, request, decisions, policies);
        Decision decision =
                decisions.decide(question.claims(), question.sent(), question.policy(), CheckCaller.of(caller));
        ObjectNode context = decision.json().without("allow");
        if (question.claims().iat() == null
                && question.claims().authTime() == null
                && decision.reasons().stream().anyMatch(reason -> ENDED_BY_TIME.contains(reason.code()))) {
            context.put("advice", UNDATED_ADVICE);
        }
        return Json.object().put("decision", decision.allows()).set("context", context);
    }

    /** In the AuthZEN API, the body of an error response is plain text. */
    @ServerExceptionMapper({InvalidFieldException.class, ProblemException.class})
    public Response badRequest(RuntimeException failure) {
        return Response.status(400)
                .type("text/plain;charset=UTF-8")
                .entity(failure.getMessage())
                .build();
    }
}
