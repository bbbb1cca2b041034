package io.ssfhub.admin.check;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.check.TokenExplanation.ComparedIdentifier;
import io.ssfhub.admin.check.TokenExplanation.ExplainedCaveat;
import io.ssfhub.admin.check.TokenExplanation.ExplainedReason;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.settings.TestResult;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.accesstoken.AccessTokenVerifier;
import io.ssfhub.enforcement.accesstoken.CachingTokenVerifier;
import io.ssfhub.enforcement.accesstoken.InvalidAccessTokenException;
import io.ssfhub.enforcement.check.AccessPolicy;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.check.PolicyRegistry;
import io.ssfhub.ingest.inbox.EventSearch;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.validation.token.ParsedJwt;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Explains the decision on a token. The token is not stored, logged, cached or counted. */
@Singleton
public class ExplanationService {
    public record ExplanationRequest(
            @Schema(description = "An access token, as a JWT.") @Nullable
            Secret token,

            @Schema(description = "Its claims, in place of the token.") @Nullable
            ObjectNode claims,

            @Schema(description = "Default: the policy default.") @Nullable
            String policy) {}

    private final DecisionService decisions;
    private final PolicyRegistry policies;
    private final CachingTokenVerifier verifiers;
    private final EventSearch events;
    private final Clock clock;

    ExplanationService(
            DecisionService decisions,
            PolicyRegistry policies,
            CachingTokenVerifier verifiers,
            EventSearch events,
            Clock clock) {
        this.decisions = decisions;
        this.policies = policies;
        this.verifiers = verifiers;
        this.events = events;
        this.clock = clock;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<TokenExplanation> explain(ExplanationRequest request) {
        if ((request.token() == null) == (request.claims() == null)) {
            throw new InvalidFieldException("token", "expected either a token or claims");
        }
        decisions.requireReady();
        ParsedJwt jwt = request.token() == null ? null : parse(request.token());
        ObjectNode sent = jwt == null ? requireNonNull(request.claims()) : jwt.claims();
        AccessPolicy policy = Requests.field(
                "policy", requireNonNullElse(request.policy(), PolicyRegistry.DEFAULT), policies::require);
        TokenClaims token = decisions.read(sent, "claims").requireIdentifier("claims");
        Decision decision = decisions.preview(token, policy.decision());
        Instant now = clock.instant();
        Set<String> linked = new TreeSet<>(decisions.decider().valuesOf(token, now));
        linked.removeAll(token.values());
        return explain(decision.reasons())
                .chain(reasons -> verify(jwt, policy)
                        .map(verification -> new TokenExplanation(
                                DecisionReport.of(decision),
                                policy.name(),
                                reasons,
                                decision.caveats().stream()
                                        .map(caveat -> new ExplainedCaveat(caveat, Explanations.of(caveat.code())))
                                        .toList(),
                                identifiersOf(token, sent),
                                List.copyOf(linked),
                                verification.orElse(null),
                                token.issuer(),
                                token.provider(),
                                token.authTime(),
                                token.issuedAt(now))));
    }

    /** Decodes a JWT as it is pasted, possibly with its scheme and with line breaks. It is not verified. */
    public static ParsedJwt parse(Secret pasted) {
        try {
            return AccessTokenVerifier.parse(pasted.value()
                    .replaceFirst("(?i)^(authorization:)?\\s*bearer\\s", "")
                    .replaceAll("\\s", ""));
        } catch (InvalidAccessTokenException e) {
            throw new InvalidFieldException(
                    "token", "expected a signed JWT, which has three parts with dots between them");
        }
    }

    /** The decision needs no database, so an outage leaves out only the events. */
    private Uni<List<ExplainedReason>> explain(List<Decision.Reason> reasons) {
        List<UUID> ids = reasons.stream()
                .flatMap(reason -> Stream.ofNullable(reason.eventId()))
                .toList();
        return (ids.isEmpty() ? Unis.now(List.<String>of()) : events.findAll(ids))
                .onFailure(UnavailableException.class)
                .recoverWithItem(List.of())
                .map(stored -> stored.stream()
                        .map(EventReport::read)
                        .collect(Collectors.toMap(EventReport::id, event -> event)))
                .map(byId -> reasons.stream()
                        .map(reason -> new ExplainedReason(
                                reason.code(),
                                Explanations.of(reason.code()),
                                reason.source(),
                                byId.get(reason.eventId())))
                        .toList());
    }

    /** The issuer and the audience are compared here, because the verifier would log a mismatch. */
    private Uni<Optional<TestResult>> verify(@Nullable ParsedJwt jwt, AccessPolicy policy) {
        if (jwt == null) {
            return Unis.now(Optional.empty());
        }
        String iss = jwt.claims().path("iss").asText("");
        AccessTokenVerifier verifier = verifiers.verifierOf(iss, policy.issuers());
        if (verifier == null || !verifier.settings().issuer().equals(iss)) {
            return Unis.now(failed("No token issuer that the policy " + policy.name()
                    + " accepts has exactly the issuer " + Text.quoted(iss) + "."));
        }
        List<String> audiences = verifier.settings().claims().audiencesOf(jwt.claims());
        if (audiences.stream().noneMatch(audience -> verifier.accepts(audience, policy.audiences()))) {
            return Unis.now(failed(
                    "The token's audience is " + Text.quoted(String.join(", ", audiences)) + ", but the hub expects "
                            + verifier.settings().audiences().stream()
                                    .filter(audience -> verifier.accepts(audience, policy.audiences()))
                                    .map(Text::quoted)
                                    .collect(Collectors.joining(" or "))
                            + "."));
        }
        return verifier.verify(jwt, policy.audiences())
                .replaceWith(Optional.of(new TestResult(true, "The signature, issuer, audience and times are valid.")))
                .onFailure(failure ->
                        failure instanceof InvalidAccessTokenException || failure instanceof UnavailableException)
                .recoverWithItem(failure -> failed("Forward auth cannot accept it: " + failure.getMessage() + "."));
    }

    private static Optional<TestResult> failed(String detail) {
        return Optional.of(new TestResult(false, detail));
    }

    private static List<ComparedIdentifier> identifiersOf(TokenClaims token, ObjectNode sent) {
        List<ComparedIdentifier> all = new ArrayList<>();
        BiConsumer<String, String> add = (part, value) -> all.add(new ComparedIdentifier(
                part,
                value,
                sent.propertyStream()
                        .filter(claim -> Json.texts(claim.getValue()).stream().anyMatch(value::equalsIgnoreCase))
                        .map(Map.Entry::getKey)
                        .toList()));
        token.ids(SubjectPart.USER).forEach(id -> add.accept("user", id));
        token.addresses().forEach(address -> add.accept(Json.label(address.kind()), address.value()));
        Stream.of(SubjectPart.values())
                .filter(part -> part != SubjectPart.USER)
                .forEach(part -> token.ids(part).forEach(id -> add.accept(Json.label(part), id)));
        Stream.ofNullable(token.jti()).forEach(id -> add.accept("token", id));
        return all;
    }
}
