package io.ssfhub.source.oauth;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.now;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.cli.demo.DemoServer.Request;
import io.ssfhub.cli.demo.DemoStream;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.Tokens;
import java.net.URI;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jose4j.lang.HashUtil;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** DPoP (RFC 9449), against a transmitter that validates every proof and requires server-provided nonces. */
@QuarkusTest
class DpopTest extends HubTest {
    private final Set<String> proofIds = ConcurrentHashMap.newKeySet();
    private final Map<String, JsonNode> keysByToken = new ConcurrentHashMap<>();
    private final List<String> violations = new CopyOnWriteArrayList<>();
    private volatile String resourceNonce = "resource-1";

    @BeforeEach
    void requireDpopProofs() {
        idp.on("POST /token", (request, defaultHandler) -> {
            if (request.header("DPoP").isEmpty()) {
                return Reply.error(400, "invalid_dpop_proof");
            }
            if (!"server-1".equals(proof(request).path("nonce").textValue())) {
                return Reply.error(400, "use_dpop_nonce").with("DPoP-Nonce", "server-1");
            }
            ObjectNode issued =
                    Json.parseObject(defaultHandler.handle(request).body()).put("token_type", "DPoP");
            keysByToken.put(
                    issued.path("access_token").asText(),
                    Tokens.part(request.header("DPoP"), 0).get("jwk"));
            return Reply.json(200, issued);
        });
        idp.on(".* /(streams|status|verify|poll)", (request, defaultHandler) -> {
            if (request.header("Authorization").isEmpty()) {
                return defaultHandler.handle(request);
            }
            String token = request.header("Authorization").replaceFirst("^DPoP ", "");
            JsonNode proof = proof(request);
            String hash = Base64.getUrlEncoder()
                    .withoutPadding()
                    .encodeToString(HashUtil.getMessageDigest("SHA-256").digest(token.getBytes(UTF_8)));
            require(proof.path("ath").asText().equals(hash), "ath");
            require(
                    Tokens.part(request.header("DPoP"), 0).get("jwk").equals(keysByToken.get(token)),
                    "the key that the token is bound to");
            return resourceNonce.equals(proof.path("nonce").textValue())
                    ? defaultHandler.handle(request)
                    : Reply.empty(401)
                            .with("WWW-Authenticate", "DPoP error=\"use_dpop_nonce\"")
                            .with("DPoP-Nonce", resourceNonce);
        });
    }

    private JsonNode proof(Request request) {
        String proof = request.header("DPoP");
        JsonNode header = Tokens.part(proof, 0);
        JsonNode claims = Tokens.part(proof, 1);
        require(header.path("typ").asText().equals("dpop+jwt"), "typ");
        require(
                Tokens.isSignedBy(proof, header.get("jwk"))
                        && !header.get("jwk").has("d"),
                "jwk");
        require(claims.path("htm").asText().equals(request.method()), "htm");
        require(
                claims.path("htu")
                        .asText()
                        .equals(URI.create(idp.issuer()).resolve(request.path()).toString()),
                "htu");
        require(Math.abs(claims.path("iat").asLong() - now()) < 60, "iat");
        require(proofIds.add(claims.path("jti").asText()), "a new jti");
        return claims;
    }

    private void require(boolean condition, String what) {
        if (!condition) {
            violations.add(what);
        }
    }

    @Test
    void sendsProofOnEveryRequestWithEachServersNonce() {
        ObjectNode settings = idp.managedSource("poll");
        settings.withObjectProperty("auth").put("dpop", true);
        activate(settings);

        resourceNonce = "resource-2";

        sourceOperation("GET", "stream", null).expect(200);
        assertThat(idp.deliver(idp.revocation())).isEqualTo(DemoStream.ACCEPTED);
        assertThat(violations).isEmpty();
        assertThat(keysByToken).as("a new nonce needs no new token").hasSize(1);
    }

    @Test
    void suggestsDpopWhenRequiredAndEnablesItFromResourceMetadata() {
        put(idp.managedSource("push"));
        assertThat(hub.awaitFailure(source, "token").path("advice").asText()).contains("auth.dpop");

        idp.answer(
                "GET /.well-known/oauth-protected-resource",
                Reply.json(200, json("{'resource': '%s', 'dpop_bound_access_tokens_required': true}", idp.issuer())));

        hub.awaitState(source, "active");
        assertThat(violations).isEmpty();
    }

    @Test
    void readsResourceMetadataDespiteConfiguredServerAndScopesOnceAChallengeMentionsDpop() {
        idp.answer(
                "GET /.well-known/oauth-protected-resource",
                Reply.json(200, json("{'resource': '%s', 'dpop_bound_access_tokens_required': true}", idp.issuer())));
        idp.on(
                "GET /streams",
                (request, next) -> request.header("DPoP").isEmpty()
                        ? Reply.empty(401).with("WWW-Authenticate", "DPoP algs=\"ES256\"")
                        : next.handle(request));
        ObjectNode settings = idp.managedSource("push");
        settings.withObjectProperty("auth")
                .put("authorization_server", idp.issuer())
                .put("scopes", "ssf.read ssf.manage");

        activate(settings);

        assertThat(violations).isEmpty();
    }
}
