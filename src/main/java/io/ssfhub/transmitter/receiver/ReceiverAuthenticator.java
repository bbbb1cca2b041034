package io.ssfhub.transmitter.receiver;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.enforcement.accesstoken.AccessTokenVerifier;
import io.ssfhub.enforcement.accesstoken.BearerHeader;
import io.ssfhub.enforcement.accesstoken.InvalidAccessTokenException;
import io.ssfhub.enforcement.accesstoken.TokenIssuerSettings;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.check.OwnCallers;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.httpclient.OutboundClientFactory;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.validation.token.ParsedJwt;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Clock;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Finds the receiver that made a request, from its bearer token or access token (RFC 6750). This is separate from the
 * admin API's authentication, so neither kind of credential works for the other.
 */
@Singleton
public final class ReceiverAuthenticator {
    /** Entra puts the permissions of a client in {@code roles}. */
    private static final List<String> SCOPE_CLAIMS = List.of("scope", "scp", "roles");

    /** The scopes of the CAEP Interoperability Profile §2.7.2. Managing includes reading. */
    public enum Scope {
        READ,
        MANAGE;

        public String label() {
            return "ssf." + Json.label(this);
        }
    }

    private record Verifier(Receiver receiver, AccessTokenVerifier verifier) {}

    private final ReceiverRegistry receivers;
    private final ReceiverTokens tokens;
    private final DecisionService decisions;
    private final Function<TokenIssuerSettings, AccessTokenVerifier> newVerifier;
    private final String resource;
    private final String metadataParameter;
    private final Map<String, Verifier> verifiers = new ConcurrentHashMap<>();

    ReceiverAuthenticator(
            ReceiverRegistry receivers,
            ReceiverTokens tokens,
            DecisionService decisions,
            OutboundClientFactory outbound,
            HubConfig config,
            Vertx vertx,
            Clock clock) {
        this.receivers = receivers;
        this.tokens = tokens;
        this.decisions = decisions;
        this.newVerifier = settings -> new AccessTokenVerifier(settings, outbound, vertx, clock);
        this.resource = Urls.withoutTrailingSlash(config.publicUrl());
        this.metadataParameter = ", resource_metadata=\""
                + Urls.wellKnownBeforePath(URI.create(resource), "oauth-protected-resource")
                        .toASCIIString() + "\"";
        receivers.watch(this::closeOutdatedVerifiers);
    }

    @PreDestroy
    void close() {
        closeOutdatedVerifiers(Map.of());
    }

    /** Returns the receiver, or fails with a {@link ReceiverException} of status 401 or 403. */
    public Uni<Receiver> authenticate(HttpServerRequest request, Scope needed) {
        String token = BearerHeader.token(request);
        if (token == null) {
            return Unis.failed(challenge(
                    401,
                    "expected the header 'Authorization: Bearer' with the receiver's token",
                    BearerHeader.challenge()));
        }
        return tokens.ownerOf(token)
                .chain(owner -> receivers
                        .fresh()
                        .chain(all -> all.values().stream()
                                .map(Registry.Entry::item)
                                .filter(receiver -> hasToken(receiver, token)
                                        || (receiver.hasGeneratedToken() && owner.equals(Optional.of(receiver.name()))))
                                .findFirst()
                                .map(Unis::now)
                                .orElseGet(() -> authenticateClient(all.values(), token, needed))))
                .onFailure(InvalidAccessTokenException.class)
                .transform(failure -> {
                    String cause = String.valueOf(failure.getMessage());
                    return challenge(401, cause, BearerHeader.challenge(BearerHeader.INVALID_TOKEN, cause));
                });
    }

    private static boolean hasToken(Receiver receiver, String token) {
        return receiver.token() != null && receiver.token().matches(token);
    }

    private Uni<Receiver> authenticateClient(Collection<Registry.Entry<Receiver>> all, String token, Scope needed) {
        if (!token.contains(".")) {
            throw new InvalidAccessTokenException("the token is not that of a receiver");
        }
        ParsedJwt jwt = AccessTokenVerifier.parse(token);
        List<Receiver> named = all.stream()
                .map(Registry.Entry::item)
                .filter(receiver -> receiver.oauth() != null && receiver.oauth().isNamedBy(jwt.claims()))
                .toList();
        // The file and the API can give two receivers the same client. Neither may then reach the other's streams.
        if (named.size() != 1) {
            throw new InvalidAccessTokenException((named.isEmpty() ? "no receiver" : "more than one receiver")
                    + " has the token's issuer and client");
        }
        AccessTokenVerifier verifier = verifierOf(named.get(0));
        return verifier.verify(jwt, List.of())
                .invoke(claims -> {
                    OwnCallers.requireNotDenied(
                            decisions, claims, verifier.settings().claims());
                    requireScope(claims, needed);
                })
                .replaceWith(named.get(0));
    }

    private void requireScope(JsonNode claims, Scope needed) {
        if (SCOPE_CLAIMS.stream()
                .flatMap(claim -> Json.texts(claims.path(claim)).stream())
                .flatMap(scopes -> Stream.of(scopes.split(" ")))
                .noneMatch(scope -> scope.equals(needed.label()) || scope.equals(Scope.MANAGE.label()))) {
            String cause = "the token lacks the scope " + needed.label();
            throw challenge(
                    403,
                    cause,
                    BearerHeader.challenge("insufficient_scope", cause) + ", scope=\"" + needed.label() + "\"");
        }
    }

    private ReceiverException challenge(int status, String detail, String challenge) {
        return new ReceiverException(status, detail, BearerHeader.CHALLENGE, challenge + metadataParameter);
    }

    private AccessTokenVerifier verifierOf(Receiver receiver) {
        return verifiers
                .compute(receiver.name(), (name, known) -> {
                    if (known != null && isCurrent(known, receiver)) {
                        return known;
                    }
                    if (known != null) {
                        known.verifier().close();
                    }
                    return new Verifier(
                            receiver,
                            newVerifier.apply(requireNonNull(receiver.oauth()).withDefaultAudience(resource)));
                })
                .verifier();
    }

    private void closeOutdatedVerifiers(Map<String, Receiver> current) {
        verifiers.forEach((name, known) -> {
            Receiver receiver = current.get(name);
            if ((receiver == null || !isCurrent(known, receiver)) && verifiers.remove(name, known)) {
                known.verifier().close();
            }
        });
    }

    private static boolean isCurrent(Verifier known, Receiver receiver) {
        return known.receiver().settingsJson().equals(receiver.settingsJson());
    }
}
