package io.ssfhub.enforcement.check;

import static java.util.Objects.requireNonNullElse;

import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.enforcement.accesstoken.BearerHeader;
import io.ssfhub.enforcement.accesstoken.CachingTokenVerifier;
import io.ssfhub.enforcement.accesstoken.InvalidAccessTokenException;
import io.ssfhub.enforcement.accesstoken.VerifiedToken;
import io.ssfhub.platform.async.Batcher;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.rest.HeaderValues;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.UnavailableLog;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.MediaType;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Answers a proxy that passes on a request's bearer token. The request body is never read. */
@Singleton
final class ForwardAuth {
    private static final Logger LOG = Logger.getLogger(ForwardAuth.class);
    private static final String PREFIX = "/forward-auth/";
    private static final List<String> HEADERS_WHEN_ALLOWED = List.of(
            "X-SSF-Subject", "X-SSF-Issuer", "X-SSF-Session", "X-SSF-Risk", "X-SSF-Stale-Seconds", "X-SSF-Caveats");

    private final CachingTokenVerifier issuers;
    private final PolicyRegistry policies;
    private final DecisionService decisions;
    private final UnavailableLog unavailableLog;

    ForwardAuth(
            CachingTokenVerifier issuers,
            PolicyRegistry policies,
            DecisionService decisions,
            UnavailableLog unavailableLog) {
        this.unavailableLog = unavailableLog;
        this.issuers = issuers;
        this.policies = policies;
        this.decisions = decisions;
    }

    /**
     * Installs the route before all others, and matches the path as it was sent. Envoy appends the client's own path,
     * and a {@code /../} in that path must not lead to a laxer policy, or to another route that answers 200.
     */
    void install(@Observes Router router) {
        router.route().order(Integer.MIN_VALUE).handler(context -> {
            String path = context.request().path();
            if (path != null && path.startsWith(PREFIX)) {
                context.request().resume();
                int end = path.indexOf('/', PREFIX.length());
                handle(context.request(), path.substring(PREFIX.length(), end < 0 ? path.length() : end));
            } else {
                context.next();
            }
        });
    }

    private void handle(HttpServerRequest request, String policyName) {
        HttpServerResponse response = request.response()
                .putHeader("Cache-Control", "no-store")
                .putHeader("X-Content-Type-Options", "nosniff");
        AccessPolicy policy;
        try {
            policy = policies.require(policyName);
        } catch (MalformedException e) {
            end(response, 404, e.getMessage());
            return;
        }
        String token = BearerHeader.token(request);
        if (token == null) {
            respondWithoutToken(request, policy.preflights());
            return;
        }
        Consumer<VerifiedToken> decide =
                verified -> respond(response, verified.claims(), decisions.decide(verified, policy.decision()), policy);
        try {
            VerifiedToken cached = issuers.cached(token, policy.issuers(), policy.audiences());
            if (cached != null) {
                decide.accept(cached);
                return;
            }
        } catch (RuntimeException e) {
            reject(response, e);
            return;
        }
        issuers.verify(token, policy.issuers(), policy.audiences())
                .invoke(decide)
                .subscribe()
                .with(verified -> {}, failure -> reject(response, failure));
    }

    private static void respondWithoutToken(HttpServerRequest request, @Nullable PreflightMethod preflights) {
        HttpServerResponse response = request.response();
        if (preflights != null && preflights.isPreflight(request)) {
            HEADERS_WHEN_ALLOWED.forEach(name -> response.putHeader(name, ""));
            response.end();
        } else {
            end(
                    response.putHeader(BearerHeader.CHALLENGE, BearerHeader.challenge()),
                    401,
                    "expected one header 'Authorization: Bearer' with a token");
        }
    }

    private static void respond(
            HttpServerResponse response, TokenClaims claims, Decision decision, AccessPolicy policy) {
        // Each header is sent even when it is empty, so that the proxy overwrites one that a client has made up.
        response.putHeader("X-SSF-Risk", Json.label(decision.risk()))
                .putHeader("X-SSF-Stale-Seconds", decision.lag().label())
                .putHeader(
                        "X-SSF-Caveats",
                        decision.caveats().isEmpty()
                                ? ""
                                : decision.caveats().stream().map(Json::label).collect(Collectors.joining(", ")));
        if (decision.allows()) {
            response.putHeader("X-SSF-Issuer", HeaderValues.escape(requireNonNullElse(claims.issuer(), "")))
                    .putHeader("X-SSF-Subject", firstAsHeader(claims.ids(SubjectPart.USER)))
                    .putHeader("X-SSF-Session", firstAsHeader(claims.ids(SubjectPart.SESSION)))
                    .end();
            return;
        }
        List<Decision.Code> codes = decision.reasons().stream()
                .map(Decision.Reason::code)
                .distinct()
                .toList();
        boolean isRenewable = codes.stream().allMatch(Decision.Code::isFixedByNewToken);
        String description = codes.stream().map(Json::label).collect(Collectors.joining(" "));
        // RFC 9470 §3. A max_age of 0 makes the provider authenticate the user again instead of reusing its session.
        String challenge =
                isRenewable && policy.challengesForSignIn() && codes.stream().anyMatch(Decision.Code::needsNewSignIn)
                        ? BearerHeader.challenge("insufficient_user_authentication", description) + ", max_age=\"0\""
                        : BearerHeader.challenge(
                                isRenewable ? BearerHeader.INVALID_TOKEN : "access_denied", description);
        response.setStatusCode(isRenewable ? 401 : 403)
                .putHeader(BearerHeader.CHALLENGE, challenge)
                .putHeader(
                        "X-SSF-Reasons",
                        decision.reasons().stream()
                                .map(reason -> Json.label(reason.code())
                                        + (reason.eventId() == null ? "" : ";event_id=" + reason.eventId()))
                                .collect(Collectors.joining(", ")))
                .putHeader("Content-Type", MediaType.APPLICATION_JSON)
                .end(Json.write(decision.json()));
    }

    private static String firstAsHeader(List<String> values) {
        return values.isEmpty() ? "" : HeaderValues.escape(values.get(0));
    }

    private void reject(HttpServerResponse response, Throwable failure) {
        String message = String.valueOf(failure.getMessage());
        if (failure instanceof InvalidAccessTokenException || failure instanceof InvalidFieldException) {
            end(
                    response.putHeader(
                            BearerHeader.CHALLENGE, BearerHeader.challenge(BearerHeader.INVALID_TOKEN, message)),
                    401,
                    message);
        } else if (failure instanceof UnavailableException || failure instanceof Batcher.FullException) {
            unavailableLog.add(failure);
            end(response.putHeader("Retry-After", "5"), 503, message);
        } else {
            LOG.error("Forward auth failed", failure);
            end(response, 500, "the request failed; the hub's log has the cause");
        }
    }

    private static void end(HttpServerResponse response, int status, String detail) {
        response.setStatusCode(status)
                .putHeader("Content-Type", ProblemException.MEDIA_TYPE)
                .end(new ProblemException(status, detail).body());
    }
}
