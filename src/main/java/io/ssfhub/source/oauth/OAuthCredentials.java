package io.ssfhub.source.oauth;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.RefreshingValue;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.credentials.AccessToken;
import io.ssfhub.platform.credentials.AuthChallenge;
import io.ssfhub.platform.credentials.AuthSettings;
import io.ssfhub.platform.credentials.AuthorizationServer;
import io.ssfhub.platform.credentials.TokenCredentials;
import io.ssfhub.platform.credentials.TokenEndpoint;
import io.ssfhub.platform.httpclient.MetadataLocator;
import io.ssfhub.platform.httpclient.OutboundClient;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.httpclient.OutboundResponse;
import io.ssfhub.platform.httpclient.StepFailedException;
import io.ssfhub.platform.httpclient.StepFailedException.Step;
import io.ssfhub.source.discovery.Discovery;
import io.ssfhub.source.discovery.TransmitterMetadata.Endpoint;
import io.ssfhub.source.settings.Source;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Obtains a source's OAuth access tokens, and discovers the authorization server first if necessary. */
public final class OAuthCredentials extends TokenCredentials {
    private static final Duration METADATA_MAX_AGE = Duration.ofHours(1);

    private final Source source;
    private final AuthSettings.OAuth auth;
    private final OutboundClient client;
    private final Discovery discovery;
    private final MetadataLocator resourceLocator;
    private final MetadataLocator serverLocator;
    private final TokenEndpoint endpoint;
    private final AuthorizationCodeGrant codeGrant;

    private final RefreshingValue<AuthorizationServer> server =
            new RefreshingValue<>(METADATA_MAX_AGE, this::findServer);

    private volatile @Nullable ProtectedResource resourceFromChallenge;
    private volatile boolean wasAskedForDpop;
    private volatile List<String> scopesFromChallenges = List.of();

    OAuthCredentials(
            Source source,
            AuthSettings.OAuth auth,
            OutboundClient client,
            Discovery discovery,
            TokenEndpoint endpoint,
            AuthorizationCodeGrant codeGrant,
            Clock clock) {
        super(client, clock);
        this.source = source;
        this.auth = auth;
        this.client = client;
        this.discovery = discovery;
        this.resourceLocator = new MetadataLocator(client, Step.TOKEN);
        this.serverLocator = new MetadataLocator(client, Step.TOKEN);
        this.endpoint = endpoint;
        this.codeGrant = codeGrant;
    }

    /**
     * Retries a request with the additional scopes that the transmitter's challenge requires. Scopes that the operator
     * configured, or that a user consented to, are never extended.
     */
    @Override
    protected Uni<OutboundResponse> retryWithMoreScopes(
            OutboundRequest request, OutboundResponse response, Supplier<Uni<OutboundResponse>> retry) {
        if (!auth.scopes().isEmpty() || auth.grant() != AuthSettings.Grant.CLIENT_CREDENTIALS) {
            return Unis.now(response);
        }
        AuthChallenge challenge = AuthChallenge.from(response);
        List<String> previousScopes = scopesFromChallenges;
        return followChallenge(challenge, request.url())
                .chain(() -> {
                    scopesFromChallenges = Stream.concat(previousScopes.stream(), challenge.scopes().stream())
                            .distinct()
                            .limit(20)
                            .toList();
                    return retry.get();
                })
                .onFailure(failure -> failure instanceof StepFailedException step && step.step() == Step.TOKEN)
                .recoverWithItem(() -> {
                    scopesFromChallenges = previousScopes;
                    return response;
                });
    }

    /** Fetches the resource metadata that a challenge points to (RFC 9728 §5). Returns true if the metadata is new. */
    @Override
    protected Uni<Boolean> followChallenge(AuthChallenge challenge, URI requestUrl) {
        String metadataUrl = challenge.resourceMetadata();
        if (metadataUrl == null) {
            boolean isNew = challenge.offersDpop() && !auth.dpop() && !wasAskedForDpop;
            if (isNew) {
                wasAskedForDpop = true;
                server.invalidate();
            }
            return Unis.now(isNew);
        }
        return discovery
                .metadata()
                .get()
                .chain(metadata -> ProtectedResource.fromChallenge(client, metadataUrl, requestUrl, metadata))
                .map(found -> {
                    boolean isNew = found.isPresent() && !found.get().equals(resourceFromChallenge);
                    if (isNew) {
                        resourceFromChallenge = found.get();
                        server.invalidate();
                    }
                    return isNew;
                });
    }

    @Override
    protected Uni<AccessToken> obtain(@Nullable AccessToken rejected) {
        Uni<AccessToken> fresh = auth.grant() == AuthSettings.Grant.AUTHORIZATION_CODE
                ? codeGrant.accessToken(
                        source, rejected, old -> server.get().chain(authServer -> endpoint.refresh(authServer, old)))
                : retryingAfterChallenge(() -> server.get()
                        .chain(authServer -> endpoint.clientCredentials(
                                authServer,
                                Stream.concat(authServer.scopes().stream(), scopesFromChallenges.stream())
                                        .distinct()
                                        .toList())));
        return fresh.onFailure().invoke(server::invalidate);
    }

    /**
     * Runs an operation and, if it fails at the token step, tries once more with metadata from a challenge. Some
     * transmitters advertise their resource metadata only in a {@code WWW-Authenticate} challenge. The hub triggers
     * that challenge by sending a request without an access token.
     */
    private <T> Uni<T> retryingAfterChallenge(Supplier<Uni<T>> operation) {
        return operation.get().onFailure(StepFailedException.class).recoverWithUni(failure -> {
            if (failure.step() != Step.TOKEN || failure.status() == 429 || failure.status() >= 500) {
                return Unis.failed(failure);
            }
            return discovery
                    .metadata()
                    .get()
                    .map(metadata -> metadata.url(Endpoint.CONFIGURATION_ENDPOINT, Step.DISCOVERY))
                    .chain(api -> client.send(OutboundRequest.get(api))
                            .chain(response -> followChallenge(AuthChallenge.from(response), api)))
                    .onFailure()
                    .recoverWithItem(false)
                    .chain(foundNewMetadata -> foundNewMetadata ? operation.get() : Unis.failed(failure));
        });
    }

    private Uni<AuthorizationServer> findServer() {
        return StepFailedException.during(
                Step.TOKEN,
                findResource().chain(found -> AuthorizationServerDiscovery.find(serverLocator, source, auth, found)));
    }

    /**
     * If the server and the scopes are configured, resource metadata could only add that DPoP is required. The hub
     * then reads it only after a challenge has mentioned DPoP.
     */
    private Uni<ProtectedResource> findResource() {
        ProtectedResource known = resourceFromChallenge;
        if (known != null) {
            return Unis.now(known);
        }
        boolean hasServer = auth.tokenEndpoint() != null || auth.authorizationServer() != null;
        if (hasServer && !auth.scopes().isEmpty() && !wasAskedForDpop) {
            return Unis.now(new ProtectedResource(List.of(), List.of(), false));
        }
        return discovery
                .metadata()
                .get()
                .chain(metadata -> source.calls().discoversResourceMetadata()
                        ? ProtectedResource.discover(resourceLocator, metadata)
                        : Unis.now(ProtectedResource.ofDraft(metadata.json())));
    }

    /** Starts the authorization code flow and returns the URL at which a user authorizes the hub. */
    public Uni<URI> beginAuthorization() {
        return StepFailedException.during(
                Step.TOKEN,
                retryingAfterChallenge(server::fresh).chain(authServer -> codeGrant.begin(source, auth, authServer)));
    }

    /** Completes the authorization code flow by exchanging the code from the browser's callback for OAuth tokens. */
    public Uni<Void> finishAuthorization(AuthorizationCodeGrant.Callback callback) {
        return retryingAfterChallenge(server::get)
                .chain(authServer -> codeGrant.finish(source, authServer, callback, endpoint))
                .invoke(this::setToken)
                .replaceWithVoid();
    }
}
