package io.ssfhub.check;

import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/**
 * A replica is ready once it has the state. An outage of the database or of Kafka does not change that: it would take
 * every replica out at once, and each can still answer checks.
 */
@Readiness
@Singleton
final class StateReadiness implements HealthCheck {
    private final StateFollower state;

    StateReadiness(StateFollower state) {
        this.state = state;
    }

    @Override
    public HealthCheckResponse call() {
        return HealthCheckResponse.named("state")
                .status(state.isLoaded())
                .withData("facts", state.index().size())
                .build();
    }
}
