package io.ssfhub.source.settings;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.SecretMasks;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Parses a source that an API client sent, possibly after reading it. Fields that the hub added are ignored, masked
 * secrets are restored from the stored source, and a credential is generated if the client asks for one.
 */
public final class SourceUpdates {
    /** The response field that shows a generated credential. */
    public static final String CREDENTIAL = "credential";

    public static final List<String> READ_ONLY_FIELDS = List.of("name", "origin", "status", "push_url", CREDENTIAL);

    private static final String GENERATE = "generate";

    /** A parsed source, and the credential that was generated for it, if any. */
    public record Update(Source source, @Nullable Secret generated) {}

    private SourceUpdates() {}

    public static Update read(String name, ObjectNode body, @Nullable Source stored) {
        ObjectNode settings = body.deepCopy().remove(READ_ONLY_FIELDS);
        Secret generated = generateInto(settings);
        if (stored != null) {
            SecretMasks.restore(settings, stored.settingsJson());
        }
        return new Update(SourceReader.read(name, Source.Origin.API, Fields.ofJson(settings)), generated);
    }

    private static @Nullable Secret generateInto(ObjectNode settings) {
        String field = Fields.ofJson(settings).text(GENERATE);
        settings.remove(GENERATE);
        if (field == null) {
            return null;
        }
        if (field.equals("push_authorization")) {
            return put(settings, field, "Bearer " + Secret.generate().value());
        }
        if (!field.equals("signature.secret")) {
            throw new InvalidFieldException(GENERATE, "expected push_authorization or signature.secret");
        }
        if (!(settings.get("signature") instanceof ObjectNode signature)) {
            throw new InvalidFieldException("signature", "is missing; expected the type that the secret is for");
        }
        // Standard Webhooks needs this format. For a plain HMAC, it is as good as any other text.
        return put(signature, "secret", "whsec_" + Base64.getEncoder().encodeToString(Secret.randomBytes(32)));
    }

    private static Secret put(ObjectNode holder, String field, String value) {
        if (holder.hasNonNull(field) && !holder.get(field).asText().equals(Secret.MASK)) {
            throw new InvalidFieldException(GENERATE, "would replace the " + field + " that is given; leave one out");
        }
        holder.put(field, value);
        return new Secret(value);
    }
}
