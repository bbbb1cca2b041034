package io.ssfhub.oauth;

import io.smallrye.mutiny.Uni;
import io.ssfhub.async.Batcher;
import io.ssfhub.async.Cached;
import io.ssfhub.async.Unis;
import io.ssfhub.discovery.Discovery;
import io.ssfhub.discovery.Metadata.Endpoint;
import io.ssfhub.discovery.StepFailure;
import io.ssfhub.discovery.StepFailure.Step;
import io.ssfhub.outbound.Answer;
import io.ssfhub.outbound.Call;
import io.ssfhub.outbound.OutboundClient;
import io.ssfhub.source.Auth;
import io.ssfhub.source.Source;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Presents a source's access token, and learns from the refusal of one. Each kind of refusal earns a call one more
 * try, so that a transmitter that always refuses is not hammered.
 */
public final class OAuthCredentials implements Credentials {
    private static final Duration METADATA_MAX_AGE = Duration.ofHours(1);

    private enum Remedy {
        NONCE,
        NEW_TOKEN,
        MORE_SCOPES
    }

    private final Source source;
    private final Auth.OAuth auth;
    private final OutboundClient client;
    private final Discovery discovery;
    private final TokenEndpoint endpoint;
    private final Authorizations authorizations;
    private final Clock clock;
    // The resource server's nonces are not the authorization server's, even on one host.
    private final Dpop dpop;
    private final Cached<AuthorizationServer> server = new Cached<>(METADATA_MAX_AGE, this::findServer);
    private final Uni<AccessToken> renewal = Batcher.freshRead(this::renewIfNeeded);

    private volatile @Nullable ProtectedResource pointedTo;
    private volatile List<String> demandedScopes = List.of();
    private volatile @Nullable AccessToken token;
    private volatile @Nullable AccessToken refused;

    OAuthCredentials(
            Source source,
            Auth.OAuth auth,
            OutboundClient client,
            Discovery discovery,
            TokenEndpoint endpoint,
            Authorizations authorizations,
            Clock clock) {
        this.source = source;
        this.auth = auth;
        this.client = client;
        this.discovery = discovery;
        this.endpoint = endpoint;
        this.authorizations = authorizations;
        this.clock = clock;
        this.dpop = new Dpop(clock);
    }

    @Override
    public Uni<Answer> send(Call call) {
        return Uni.createFrom().deferred(() -> send(call, EnumSet.allOf(Remedy.class)));
    }

    private Uni<Answer> send(Call call, Set<Remedy> untried) {
        AccessToken known = token;
        Uni<AccessToken> usable = known != null && known.isUsable(clock.instant(), refused) ? Unis.now(known) : renewal;
        return usable.chain(used -> client.send(present(call, used))
                .map(answer -> answer.hiding(List.of(used.value())))
                .invoke(answer -> dpop.noteNonce(call.url(), answer))
                .chain(answer -> answer.status() == 401 || answer.status() == 403
                        ? remedy(call, used, answer, untried)
                        : Unis.now(answer)));
    }

    private Call present(Call call, AccessToken used) {
        if (used.dpopKey() == null) {
            return call.withHeader("Authorization", "Bearer " + used.value().value());
        }
        return call.withHeader("Authorization", "DPoP " + used.value().value())
                .withHeader(
                        "DPoP",
                        dpop.proof(used.dpopKey(), call.method().name(), call.url(), used.value())
                                .value());
    }

    private Uni<Answer> remedy(Call call, AccessToken used, Answer answer, Set<Remedy> untried) {
        Challenge challenge = Challenge.in(answer);
        if (challenge.wantsDpopNonce()) {
            return untried.remove(Remedy.NONCE) ? send(call, untried) : Unis.now(answer);
        }
        if (challenge.isInsufficientScope()) {
            return untried.remove(Remedy.MORE_SCOPES) ? withMoreScopes(call, used, answer, untried) : Unis.now(answer);
        }
        if (answer.status() != 401 || !untried.remove(Remedy.NEW_TOKEN)) {
            return Unis.now(answer);
        }
        refused = used;
        return follow(challenge, call.url()).chain(() -> send(call, untried));
    }

    /** Scopes that the operator set, or that a person consented to, are not widened. */
    private Uni<Answer> withMoreScopes(Call call, AccessToken used, Answer answer, Set<Remedy> untried) {
        if (!auth.scopes().isEmpty() || auth.grant() != Auth.Grant.CLIENT_CREDENTIALS) {
            return Unis.now(answer);
        }
        Challenge challenge = Challenge.in(answer);
        List<String> before = demandedScopes;
        return follow(challenge, call.url())
                .chain(() -> {
                    demandedScopes = Stream.concat(before.stream(), challenge.scopes().stream())
                            .distinct()
                            .limit(20)
                            .toList();
                    refused = used;
                    return send(call, untried);
                })
                .onFailure(failure -> failure instanceof StepFailure step && step.step() == Step.TOKEN)
                .recoverWithItem(() -> {
                    demandedScopes = before;
                    return answer;
                });
    }

    /** RFC 9728 §5. True when the challenge told something new. */
    private Uni<Boolean> follow(Challenge challenge, URI called) {
        String document = challenge.resourceMetadata();
        if (document == null) {
            return Unis.now(false);
        }
        return discovery
                .metadata()
                .get()
                .chain(metadata -> ProtectedResource.pointedTo(client, document, called, metadata))
                .map(found -> {
                    boolean isNew = found.isPresent() && !found.get().equals(pointedTo);
                    if (isNew) {
                        pointedTo = found.get();
                        server.forget();
                    }
                    return isNew;
                });
    }

    private Uni<AccessToken> renewIfNeeded() {
        AccessToken known = token;
        if (known != null && known.isUsable(clock.instant(), refused)) {
            return Unis.now(known);
        }
        Uni<AccessToken> fresh = auth.grant() == Auth.Grant.AUTHORIZATION_CODE
                ? authorizations.accessToken(
                        source, refused, old -> server.get().chain(at -> endpoint.refresh(at, old)))
                : orAfterChallenge(() -> server.get()
                        .chain(at -> endpoint.clientCredentials(
                                at,
                                Stream.concat(at.scopes().stream(), demandedScopes.stream())
                                        .distinct()
                                        .toList())));
        return fresh.invoke(issued -> {
                    token = issued;
                    // Some servers hand out the same token until it expires.
                    refused = null;
                })
                .onFailure()
                .invoke(server::forget);
    }

    /** A transmitter may name its metadata only in a challenge, which it takes a call without a token to get. */
    private <T> Uni<T> orAfterChallenge(Supplier<Uni<T>> work) {
        return work.get().onFailure(StepFailure.class).recoverWithUni(failure -> {
            if (failure.step() != Step.TOKEN || failure.status() == 429 || failure.status() >= 500) {
                return Unis.failed(failure);
            }
            return discovery
                    .metadata()
                    .get()
                    .map(metadata -> metadata.url(Endpoint.CONFIGURATION_ENDPOINT, Step.DISCOVERY))
                    .chain(api -> client.send(Call.get(api)).chain(answer -> follow(Challenge.in(answer), api)))
                    .onFailure()
                    .recoverWithItem(false)
                    .chain(learnt -> learnt ? work.get() : Unis.failed(failure));
        });
    }

    private Uni<AuthorizationServer> findServer() {
        ProtectedResource known = pointedTo;
        Uni<ProtectedResource> resource = known != null
                ? Unis.now(known)
                : auth.tokenEndpoint() != null && !auth.scopes().isEmpty()
                        ? Unis.now(new ProtectedResource(List.of(), List.of(), false))
                        : discovery.metadata().get().chain(metadata -> ProtectedResource.discover(client, metadata));
        return StepFailure.during(
                Step.TOKEN, resource.chain(found -> AuthorizationServer.find(client, source, auth, found)));
    }

    /** The address to which a person goes to let the hub in. */
    public Uni<URI> beginAuthorization() {
        return StepFailure.during(
                Step.TOKEN, orAfterChallenge(server::fresh).chain(at -> authorizations.begin(source, auth, at)));
    }

    /** Takes the code that the person's browser brought back. */
    public Uni<Void> finishAuthorization(Authorizations.Callback callback) {
        return orAfterChallenge(server::get)
                .chain(at -> authorizations.finish(source, at, callback, endpoint))
                .invoke(issued -> token = issued)
                .replaceWithVoid();
    }
}
