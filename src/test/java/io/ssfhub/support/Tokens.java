package io.ssfhub.support;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.event.Json;
import java.security.Key;
import java.util.Base64;
import org.jose4j.jwa.AlgorithmConstraints;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.lang.JoseException;

/** Signs whatever it is given, however wrong. */
public final class Tokens {
    private Tokens() {}

    public static String sign(ObjectNode header, String payload, Key key) {
        try {
            JsonWebSignature signature = new JsonWebSignature();
            signature.getHeaders().setFullHeaderAsJsonString(Json.write(header));
            signature.setAlgorithmConstraints(AlgorithmConstraints.NO_CONSTRAINTS);
            signature.setDoKeyValidation(false);
            signature.setPayload(payload);
            signature.setKey(key);
            return signature.getCompactSerialization();
        } catch (JoseException e) {
            throw new IllegalStateException(e);
        }
    }

    public static ObjectNode header(String algorithm, String kid) {
        ObjectNode header = Json.object().put("alg", algorithm).put("typ", "secevent+jwt");
        return kid == null ? header : header.put("kid", kid);
    }

    /** 0 is the header, 1 the claims. */
    public static ObjectNode part(String token, int index) {
        return Json.parseObject(Base64.getUrlDecoder().decode(token.split("\\.")[index]));
    }

    public static boolean isSignedBy(String token, JsonNode jwk) {
        try {
            JsonWebSignature signature = new JsonWebSignature();
            signature.setCompactSerialization(token);
            signature.setKey(
                    PublicJsonWebKey.Factory.newPublicJwk(Json.write(jwk)).getPublicKey());
            return signature.verifySignature();
        } catch (JoseException e) {
            return false;
        }
    }
}
