package io.ssfhub.oauth;

import io.ssfhub.config.Secret;
import io.ssfhub.discovery.Discovery;
import io.ssfhub.keys.HubKeys;
import io.ssfhub.outbound.OutboundClient;
import io.ssfhub.set.Trait;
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
            TokenEndpoint endpoint = new TokenEndpoint(source, auth, client, exchanges, hubKeys, clock);
            return new OAuthCredentials(source, auth, client, discovery, endpoint, authorizations, clock);
        }
        if (source.auth() instanceof Auth.ServiceAccount account) {
            return new ServiceAccountCredentials(account, client, clock);
        }
        if (source.auth() instanceof Auth.Bearer bearer) {
            String token = bearer.token().value();
            String first = source.profile().has(Trait.TWO_PART_BEARER) && !token.contains(" ")
                    ? source.audiences().get(0) + " "
                    : "";
            List<Secret> secret = List.of(new Secret(token.substring(token.lastIndexOf(' ') + 1)));
            return call -> client.send(call.withHeader("Authorization", "Bearer " + first + token))
                    .map(answer -> answer.hiding(secret));
        }
        return client::send;
    }
}
