package io.ssfhub.enforcement.check;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.ssfhub.core.claims.ClaimMapping;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.Caveat;
import io.ssfhub.core.decision.Decider;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.core.decision.DecisionPolicy;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.enforcement.accesstoken.IssuerDirectory;
import io.ssfhub.enforcement.accesstoken.VerifiedToken;
import io.ssfhub.enforcement.freshness.ReplicaLagMonitor;
import io.ssfhub.enforcement.observation.IssuerSightings;
import io.ssfhub.enforcement.observation.SessionObserver;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.config.HubConfig;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;

/** Makes the decision for every check endpoint. It reads only memory, and never waits. */
@Singleton
public final class DecisionService {
    private final Decider decider;
    private final ReplicaLagMonitor lagMonitor;
    private final IssuerDirectory issuers;
    private final SessionObserver observer;
    private final IssuerSightings sightings;
    private final Duration maxStaleness;
    private final Clock clock;
    private final Counter allowed;
    private final Counter denied;
    private final Map<Caveat, Counter> caveats = new EnumMap<>(Caveat.class);

    DecisionService(
            Decider decider,
            ReplicaLagMonitor lagMonitor,
            IssuerDirectory issuers,
            SessionObserver observer,
            IssuerSightings sightings,
            HubConfig config,
            Clock clock,
            MeterRegistry metrics) {
        this.decider = decider;
        this.lagMonitor = lagMonitor;
        this.issuers = issuers;
        this.observer = observer;
        this.sightings = sightings;
        this.maxStaleness = config.check().maxStaleness();
        this.clock = clock;
        this.allowed = metrics.counter("ssf.hub.checks", "decision", "allow");
        this.denied = metrics.counter("ssf.hub.checks", "decision", "deny");
        for (Caveat caveat : Caveat.values()) {
            caveats.put(caveat, metrics.counter("ssf.hub.caveats", "caveat", Json.label(caveat)));
        }
    }

    /**
     * Reads claims as their issuer writes them. Throws {@link InvalidFieldException}, naming a field below the path.
     */
    public TokenClaims read(JsonNode claims, String path) {
        return TokenClaims.read(claims, mappingFor(claims), path);
    }

    public ClaimMapping mappingFor(JsonNode claims) {
        return issuers.mappingFor(claims.path("iss").asText(""));
    }

    /** Decides on a token that the hub has verified itself, and learns from it. */
    Decision decide(VerifiedToken token, DecisionPolicy policy) {
        requireReady();
        if (token.isDueForObservation(clock.millis())) {
            observer.observe(token.claims(), token.userNames());
        }
        return decideAndCount(token.claims(), policy);
    }

    /**
     * Decides on claims that a caller has sent. The hub learns from them only if the caller's API token names their
     * issuer. Throws {@link UnavailableException} until the replica is ready.
     */
    public Decision decide(TokenClaims token, JsonNode sent, DecisionPolicy policy, CheckCaller caller) {
        requireReady();
        if (token.issuer() != null && caller.issuers().contains(token.issuer())) {
            observer.observe(token, ClaimMapping.userNamesIn(sent));
        } else if (caller.sendsRealTokens()) {
            sightings.mentioned(token);
        }
        return decideAndCount(token, policy);
    }

    private Decision decideAndCount(TokenClaims token, DecisionPolicy policy) {
        Decision decision = preview(token, policy);
        (decision.allows() ? allowed : denied).increment();
        decision.caveats().forEach(caveat -> requireNonNull(caveats.get(caveat)).increment());
        return decision;
    }

    /** Decides as a check endpoint would, but neither counts the decision nor learns from the token. */
    public Decision preview(TokenClaims token, DecisionPolicy policy) {
        issuers.requireReadable(token.issuer());
        return evaluate(token, maxStaleness.isZero() ? policy : policy.withMaxLag(maxStaleness));
    }

    /** Decides with exactly this policy. It does not count the decision, require readiness or add the lag limit. */
    public Decision evaluate(TokenClaims token, DecisionPolicy policy) {
        // The lag is read before the facts, so it is never understated.
        return decider.decide(token, policy, lagMonitor.lag(), clock.instant());
    }

    public void requireReady() {
        if (!lagMonitor.isReady()) {
            throw new UnavailableException("this replica is still loading the state");
        }
    }

    public Decider decider() {
        return decider;
    }
}
