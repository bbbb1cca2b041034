package io.ssfhub.platform.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.config.Secret;
import java.security.GeneralSecurityException;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A Standard Webhooks signing secret, used for both outgoing and incoming webhooks. */
public record WebhookKey(Secret secret) {
    public static final String EXPECTED_FORMAT =
            "whsec_ and the base64 of 16 or more random bytes, such as 'openssl rand -base64 32' prints";

    private static final int MIN_BYTES = 16;

    /** Validates a secret. Throws {@link MalformedException} if the secret is not base64 or is too short. */
    public static WebhookKey parse(Secret secret) {
        WebhookKey key = new WebhookKey(secret);
        if (key.bytes().length < MIN_BYTES) {
            throw new MalformedException("is too short; expected " + EXPECTED_FORMAT);
        }
        return key;
    }

    /** Returns one signature in the format of the {@code webhook-signature} header. */
    public Secret sign(String id, String timestamp, byte[] body) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(bytes(), mac.getAlgorithm()));
            mac.update((id + "." + timestamp + ".").getBytes(UTF_8));
            return new Secret("v1," + Base64.getEncoder().encodeToString(mac.doFinal(body)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private byte[] bytes() {
        try {
            return Base64.getDecoder().decode(secret.value().replaceFirst("^whsec_", ""));
        } catch (IllegalArgumentException e) {
            throw new MalformedException("expected " + EXPECTED_FORMAT);
        }
    }

    /** Generates a secret in the format of Standard Webhooks. For a plain HMAC, it is as good as any other text. */
    public static Secret generateSecret() {
        return new Secret("whsec_" + Base64.getEncoder().encodeToString(Secret.randomBytes(32)));
    }
}
