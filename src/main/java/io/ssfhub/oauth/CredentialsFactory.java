package io.ssfhub.oauth;

import io.ssfhub.discovery.Discovery;
import io.ssfhub.keys.HubKeys;
import io.ssfhub.outbound.OutboundClient;
import io.ssfhub.source.Auth;
import io.ssfhub.source.Source;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.List;

/** Makes the credentials that a source's {@code auth} describes. */
@Singleton
public final class CredentialsFactory {
    private final TokenExchanges exchanges;
    private final Authorizations authorizations;
    private final HubKeys hubKeys;
    private final Clock clock;

    CredentialsFactory(TokenExchanges exchanges, Authorizations authorizations, HubKeys hubKeys, Clock clock) {
        this.exchanges = exchanges;
        this.authorizations = authorizations;
        this.hubKeys = hubKeys;
        this.clock = clock;
    }

    public Credentials of(Source source, OutboundClient client, Discovery discovery) {
        if (source.auth() instanceof Auth.OAuth auth) {
            TokenEndpoint endpoint = new TokenEndpoint(source.name(), auth, client, exchanges, hubKeys, clock);
            return new OAuthCredentials(source, auth, client, discovery, endpoint, authorizations, clock);
        }
        if (source.auth() instanceof Auth.Bearer bearer) {
            return call -> client.send(call.withHeader(
                            "Authorization", "Bearer " + bearer.token().value()))
                    .map(answer -> answer.hiding(List.of(bearer.token())));
        }
        return client::send;
    }
}
