package io.ssfhub.source.settings;

import static java.util.Objects.requireNonNullElse;

import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.keys.WebhookKey;
import io.ssfhub.validation.template.Template;
import io.ssfhub.validation.template.TemplateReader;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a custom JSON source, which has a template instead of a profile.
 *
 * @param signature how request bodies are signed; null if only the {@code Authorization} header authenticates a request
 * @param sentByIssuer whether the sender is the source's issuer itself, rather than a third party that uses its IDs
 */
public record CustomJson(Template template, @Nullable Signature signature, boolean sentByIssuer) {
    /** The scheme with which the sender signs a request body. */
    public sealed interface Signature {
        /** An HMAC of the body, encoded in hex or base64. It is sent in one header, after a fixed prefix. */
        record Hmac(Secret secret, String header, String prefix, Hash hash) implements Signature {}

        /** A signature according to the Standard Webhooks specification, which uses three headers. */
        record StandardWebhooks(WebhookKey key) implements Signature {}

        /** The body is a JWS, which is verified with the keys at the source's {@code jwks_uri}. */
        record Jws() implements Signature {}
    }

    /** The hash algorithm of an HMAC. */
    public enum Hash {
        SHA256,
        SHA512,
        SHA1
    }

    private enum Kind {
        HMAC,
        STANDARD_WEBHOOKS,
        JWS
    }

    static CustomJson read(Fields source) {
        String template = source.required(
                "template", source.multilineText("template"), "a template's YAML text, or a built-in's name");
        if (!source.has("signature") && !source.has("push_authorization")) {
            throw source.invalid(
                    "push_authorization",
                    "is missing; expected it, a signature, or both, because custom JSON is not signed by itself."
                            + " Through the API, \"generate\": \"push_authorization\" has the hub create one");
        }
        Signature signature = source.has("signature") ? signature(source.object("signature")) : null;
        if ((signature instanceof Signature.Jws) != source.has("jwks_uri")) {
            throw source.invalid(
                    "jwks_uri",
                    source.has("jwks_uri")
                            ? "is for a signature of the type jws"
                            : "is missing; expected the key set that verifies the JWS");
        }
        if (source.has("audience") && !(signature instanceof Signature.Jws)) {
            throw source.invalid("audience", "can be checked only with a signature of the type jws");
        }
        return new CustomJson(
                source.parsed("template", template, TemplateReader::read),
                signature,
                // Each built-in template reads an identity provider's own events.
                source.has("sent_by_issuer") ? source.flag("sent_by_issuer") : TemplateReader.isBuiltIn(template));
    }

    private static Signature signature(Fields signature) {
        signature.allowOnly("type", "secret", "header", "prefix", "algorithm");
        return switch (signature.required(
                "type", signature.choice("type", Kind.class, Json::label), "hmac, standard_webhooks or jws")) {
            case HMAC ->
                new Signature.Hmac(
                        secret(signature),
                        signature.requiredText("header", "the name of the header that carries the signature"),
                        requireNonNullElse(signature.text("prefix"), ""),
                        requireNonNullElse(signature.choice("algorithm", Hash.class, Json::label), Hash.SHA256));
            case STANDARD_WEBHOOKS ->
                new Signature.StandardWebhooks(
                        signature.parsed("secret", secret(signature.allowOnly("type", "secret")), WebhookKey::parse));
            case JWS -> {
                signature.allowOnly("type");
                yield new Signature.Jws();
            }
        };
    }

    private static Secret secret(Fields signature) {
        return signature.required("secret", signature.secret("secret"), "the secret that is shared with the sender");
    }
}
