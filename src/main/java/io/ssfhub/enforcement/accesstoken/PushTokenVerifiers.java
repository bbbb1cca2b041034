package io.ssfhub.enforcement.accesstoken;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.claims.ClaimMapping;
import io.ssfhub.core.claims.Provider;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.httpclient.OutboundClientFactory;
import io.ssfhub.source.oauth.PushTokenVerifier;
import io.ssfhub.source.settings.PushOAuth;
import io.ssfhub.validation.token.ErrorCode;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.ValidationCheck;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Verifies the access tokens of pushes with an {@link AccessTokenVerifier}, and checks whose they are. */
@Singleton
final class PushTokenVerifiers implements PushTokenVerifier.Factory {
    private static final Duration LEEWAY = Duration.ofSeconds(30);
    private static final Pattern BEARER = Pattern.compile("(?i)Bearer ++(\\S++) *+");

    /** RFC 9068 has {@code client_id}. Okta uses {@code cid}, Entra v1 {@code appid}, and most others {@code azp}. */
    private static final List<String> CLIENT_CLAIMS = List.of("client_id", "cid", "appid", "azp");

    private final Vertx vertx;
    private final Clock clock;

    PushTokenVerifiers(Vertx vertx, Clock clock) {
        this.vertx = vertx;
        this.clock = clock;
    }

    @Override
    public PushTokenVerifier open(PushOAuth settings, OutboundClientFactory clients) {
        TokenIssuerSettings issuer = new TokenIssuerSettings(
                settings.issuer(),
                settings.audiences(),
                settings.jwksUri(),
                LEEWAY,
                ClaimMapping.of(Provider.GENERIC)
                        .recognising(Identifier.normalizeIssuer(settings.issuer()), Provider.GENERIC),
                List.of(),
                settings.network());
        return new Verifier(new AccessTokenVerifier(issuer, clients, vertx, clock), settings.clientId());
    }

    private record Verifier(AccessTokenVerifier tokens, String clientId) implements PushTokenVerifier {
        @Override
        public Uni<Void> verify(@Nullable String authorization) {
            Matcher bearer = BEARER.matcher(requireNonNullElse(authorization, ""));
            if (!bearer.matches()) {
                return Unis.failed(rejection(authorization == null ? "none" : "no bearer token"));
            }
            return Uni.createFrom()
                    .item(() -> AccessTokenVerifier.parse(bearer.group(1)))
                    .chain(token -> tokens.verify(token, List.of()))
                    .onFailure(InvalidAccessTokenException.class)
                    .transform(failure -> rejection("an invalid one (" + failure.getMessage() + ")"))
                    .invoke(this::checkClient)
                    .replaceWithVoid();
        }

        private void checkClient(JsonNode claims) {
            String client = CLIENT_CLAIMS.stream()
                    .flatMap(name -> Stream.ofNullable(Json.text(claims, name)))
                    .findFirst()
                    .orElse(null);
            if (!clientId.equals(client)) {
                throw rejection(
                        client == null ? "one that names no client" : "one of the client " + Text.quoted(client));
            }
        }

        private static InvalidSetException rejection(String received) {
            return InvalidSetException.of(
                    ErrorCode.AUTHENTICATION_FAILED,
                    ValidationCheck.AUTHORIZATION,
                    "an access token of the source's client",
                    received);
        }

        @Override
        public void close() {
            tokens.close();
        }
    }
}
