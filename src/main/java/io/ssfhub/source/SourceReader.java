package io.ssfhub.source;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ssfhub.config.Fields;
import io.ssfhub.config.InvalidFieldException;
import io.ssfhub.config.Secret;
import io.ssfhub.event.Json;
import io.ssfhub.event.Text;
import io.ssfhub.set.Profile;
import io.ssfhub.source.Source.Origin;
import java.net.URI;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a source from what a person wrote. Throws {@link InvalidFieldException}. docs/sources.md has the fields. */
public final class SourceReader {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");
    private static final int MAX_ISSUER_LENGTH = 1000;
    private static final String[] FIELDS = {
        "issuer",
        "profile",
        "delivery",
        "auth",
        "audience",
        "jwks_uri",
        "discovery_url",
        "push_authorization",
        "critical_subject_members",
        "events",
        "subjects",
        "stream_id",
        "verify_every",
        "effects",
        "observe_only",
        "widen_to_user",
        "token_issuers",
        "allow_http",
        "allow_private_addresses",
        "ca_bundle",
        "revocation_check",
        "client_certificate",
        "client_key",
        "proxy"
    };

    private SourceReader() {}

    public static Source read(String name, Origin origin, Fields fields) {
        if (!isName(name)) {
            throw fields.invalid(
                    "name",
                    "expected up to 64 letters, digits, dots, hyphens and underscores, found " + Text.quoted(name));
        }
        fields.allowOnly(FIELDS);
        String issuer = fields.requiredText("issuer", "the transmitter's issuer, such as https://idp.example.com");
        Profile profile = requireNonNullElse(fields.choice("profile", Profile.class, Profile::label), Profile.SSF);
        NetworkReader network = new NetworkReader(fields);
        URI jwksUri = network.url(fields, "jwks_uri");
        URI discoveryUrl = network.url(fields, "discovery_url");
        Auth auth = fields.has("auth") ? AuthReader.read(fields.object("auth"), network) : null;
        checkIssuer(fields, issuer, network, discoveryUrl == null && (auth != null || jwksUri == null));
        Delivery delivery = requireNonNullElse(
                fields.choice("delivery", Delivery.class, Json::label), auth == null ? Delivery.PUSH : Delivery.POLL);
        checkCombination(fields, delivery);
        List<String> audiences = fields.texts("audience");
        if (auth == null && audiences.isEmpty()) {
            throw fields.invalid(
                    "audience",
                    "is missing; expected the 'aud' of this transmitter's tokens,"
                            + " or 'auth' for the hub to create the stream");
        }
        // Arguments are evaluated in order, so the last two see every field.
        return new Source(
                name,
                origin,
                issuer,
                profile,
                delivery,
                auth,
                audiences,
                jwksUri,
                discoveryUrl,
                headerValue(fields, "push_authorization"),
                fields.texts("critical_subject_members"),
                StreamSettings.read(fields),
                Policy.read(fields),
                network.policy(profile),
                new Secret(Json.write(fields.plain())),
                fields.masked().put("profile", profile.label()).put("delivery", Json.label(delivery)));
    }

    public static boolean isName(String name) {
        return NAME.matcher(name).matches();
    }

    /** An issuer that is never called may be any text: Google's is known to lack a scheme. */
    private static void checkIssuer(Fields fields, String issuer, NetworkReader network, boolean isCalled) {
        if (issuer.length() > MAX_ISSUER_LENGTH) {
            throw fields.invalid("issuer", "expected at most " + MAX_ISSUER_LENGTH + " characters");
        }
        if (isCalled || issuer.startsWith("http")) {
            URI url = requireNonNull(network.url(fields, "issuer"));
            if (url.getRawQuery() != null || url.getRawFragment() != null) {
                throw fields.invalid("issuer", "expected a URL without query or fragment");
            }
        }
    }

    private static void checkCombination(Fields fields, Delivery delivery) {
        if (!fields.has("auth")) {
            if (delivery == Delivery.POLL) {
                throw fields.invalid("auth", "is missing; expected the credentials that polling needs");
            }
            for (String field : List.of("subjects", "stream_id", "verify_every")) {
                if (fields.has(field)) {
                    throw fields.invalid(field, "is for a stream that the hub keeps, and so needs 'auth'");
                }
            }
        }
        if (delivery == Delivery.POLL && fields.has("push_authorization")) {
            throw fields.invalid("push_authorization", "is for the delivery 'push', and this source is polled");
        }
    }

    static @Nullable Secret headerValue(Fields fields, String field) {
        Secret value = fields.secret(field);
        if (value != null && !US_ASCII.newEncoder().canEncode(value.value())) {
            throw fields.invalid(field, "goes into an HTTP header, so it can hold ASCII characters only");
        }
        return value;
    }
}
