package io.ssfhub.enforcement.check.authzen;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.DecisionPolicy;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.check.PolicyRegistry;
import java.util.List;
import java.util.function.Function;

/** One evaluation request. The hub judges only the subject, so the resource and the action only have to be present. */
record Evaluation(TokenClaims claims, JsonNode sent, DecisionPolicy policy) {
    /** A batch is invalid as a whole if an item omits an entity that has no default (Authorization API §7.1.1). */
    static void requireEntities(JsonNode items, JsonNode request) {
        for (int i = 0; i < items.size(); i++) {
            for (String entity : List.of("subject", "resource", "action")) {
                if (!items.get(i).hasNonNull(entity) && !request.hasNonNull(entity)) {
                    throw new InvalidFieldException(
                            "evaluations[" + i + "]." + entity, "is missing, and the request has no default for it");
                }
            }
        }
    }

    /** Reads each field from the item, or else from the request. Throws {@link InvalidFieldException}. */
    static Evaluation read(JsonNode item, JsonNode request, DecisionService decisions, PolicyRegistry policies) {
        if (!item.isObject()) {
            throw new InvalidFieldException("evaluations", "expected objects");
        }
        Function<String, JsonNode> member = name -> item.hasNonNull(name) ? item.get(name) : request.path(name);
        JsonNode subject = member.apply("subject");
        String type = required(subject, "subject", "type");
        String id = required(subject, "subject", "id");
        required(member.apply("resource"), "resource", "type");
        required(member.apply("resource"), "resource", "id");
        required(member.apply("action"), "action", "name");
        // A JWT that was taken for a user ID would match no revocation.
        if (id.startsWith("eyJ") && id.indexOf('.') != id.lastIndexOf('.')) {
            throw new InvalidFieldException(
                    "subject.id", "expected the user's id, found a JWT; send its claims as subject.properties");
        }
        SubjectPart part =
                SubjectPart.ofMember(type) == SubjectPart.OTHER ? SubjectPart.USER : SubjectPart.ofMember(type);
        JsonNode properties = subject.hasNonNull("properties") ? subject.get("properties") : Json.object();
        if (part == SubjectPart.USER && properties instanceof ObjectNode claims && !claims.hasNonNull("sub")) {
            properties = claims.deepCopy().put("sub", id);
        }
        TokenClaims token = decisions.read(properties, "subject.properties");
        return new Evaluation(
                part == SubjectPart.USER ? token.withUserId(id) : token.withIds(part, List.of(id)),
                properties,
                policy(member.apply("context"), policies));
    }

    /**
     * The context is the caller's, so its {@code policy} may mean something else. That field counts only if it is text
     * and there is no {@code ssf_policy}. An unknown name is an error, because it may be a misspelling of a stricter
     * policy than the default.
     */
    private static DecisionPolicy policy(JsonNode context, PolicyRegistry policies) {
        if (context.hasNonNull("ssf_policy")) {
            return named("ssf_policy", required(context, "context", "ssf_policy"), policies, "");
        }
        return named(
                "policy",
                requireNonNullElse(context.path("policy").textValue(), PolicyRegistry.DEFAULT),
                policies,
                ". If this field is not meant for the hub, name the hub's policy in context.ssf_policy");
    }

    private static DecisionPolicy named(String field, String name, PolicyRegistry policies, String advice) {
        try {
            return policies.require(name).decision();
        } catch (MalformedException e) {
            throw new InvalidFieldException("context." + field, e.getMessage() + advice);
        }
    }

    private static String required(JsonNode entity, String name, String member) {
        String text = Json.text(entity, member);
        if (text == null) {
            throw new InvalidFieldException(name + "." + member, "is missing or is not text");
        }
        return text;
    }
}
