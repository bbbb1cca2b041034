package io.ssfhub.source.settings;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.credentials.AuthSettings;
import io.ssfhub.platform.credentials.AuthSettingsReader;
import io.ssfhub.platform.httpclient.NetworkPolicy;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import io.ssfhub.validation.token.IssuerSpellings;
import io.ssfhub.validation.token.Profile;
import io.ssfhub.validation.token.Trait;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses and validates a source's settings from the configuration file or the API. Invalid settings cause an
 * {@link InvalidFieldException}. The fields are documented in docs/reference/sources.md.
 */
public final class SourceReader {

    private static final int MAX_ISSUER_LENGTH = 1000;
    private static final List<String> COMMON_FIELDS = List.of(
            "issuer",
            "delivery",
            "audience",
            "jwks_uri",
            "push_authorization",
            "effects",
            "observe_only",
            "widen_to_user",
            "token_issuers",
            "device_signals_apply_to_user",
            "clock_margin",
            "omit_data",
            "max_concurrent_requests");
    private static final List<String> SET_SOURCE_FIELDS = List.of(
            "profile",
            "issuer_aliases",
            "auth",
            "discovery_url",
            "critical_subject_members",
            "decryption_key",
            "verification",
            "events",
            "subjects",
            "stream_id",
            "stream_request",
            "verify_every",
            "push_oauth",
            "poll_url",
            "long_poll",
            "discover_resource_metadata",
            "management_url");
    private static final List<String> CUSTOM_JSON_FIELDS = List.of("template", "signature", "sent_by_issuer");

    private SourceReader() {}

    public static Source read(String name, Fields fields) {
        fields.parsed("name", name, ResourceNames::check);
        fields.allowOnly(Stream.of(
                        COMMON_FIELDS,
                        SourceRestrictions.FIELDS,
                        NetworkPolicyReader.FIELDS,
                        SET_SOURCE_FIELDS,
                        CUSTOM_JSON_FIELDS)
                .flatMap(List::stream)
                .toArray(String[]::new));
        Profile profile = requireNonNullElse(fields.choice("profile", Profile.class, Profile::label), Profile.SSF);
        DeliveryMethod defaultDelivery = fields.has("template")
                ? DeliveryMethod.CUSTOM
                : fields.has("auth") && !profile.has(Trait.PUSH_ONLY) ? DeliveryMethod.POLL : DeliveryMethod.PUSH;
        DeliveryMethod delivery =
                requireNonNullElse(fields.choice("delivery", DeliveryMethod.class, Json::label), defaultDelivery);
        boolean isCustom = delivery == DeliveryMethod.CUSTOM;
        forbid(
                fields,
                isCustom ? SET_SOURCE_FIELDS : CUSTOM_JSON_FIELDS,
                isCustom ? "is not for the delivery 'custom'" : "is for the delivery 'custom'");
        String issuer = isCustom
                ? requireNonNullElse(fields.text("issuer"), Source.GENERATED_ISSUER_PREFIX + name)
                : fields.requiredText("issuer", "the transmitter's issuer, such as https://idp.example.com");
        NetworkPolicyReader network = new NetworkPolicyReader(fields);
        URI jwksUri = network.url(fields, "jwks_uri");
        URI discoveryUrl = network.url(fields, "discovery_url");
        AuthSettings auth = fields.has("auth") ? AuthSettingsReader.read(fields.object("auth"), network) : null;
        StreamSettings stream = StreamSettings.read(fields, profile, network);
        boolean isUsedForDiscovery =
                !isCustom && discoveryUrl == null && (jwksUri == null || (auth != null && stream.needsMetadata()));
        checkIssuer(fields, issuer, network, isUsedForDiscovery);
        if (!isCustom) {
            checkCombination(fields, profile, delivery, auth);
        }
        CallSettings calls = CallSettings.read(fields);
        ObjectNode masked = fields.masked().put("delivery", Json.label(delivery));
        // Fields records each value as it is read. Java evaluates arguments from left to right, so the last two
        // arguments include every field that the earlier ones read.
        return new Source(
                name,
                issuer,
                issuerAliases(fields, issuer),
                profile,
                delivery,
                auth,
                fields.texts("audience"),
                jwksUri,
                discoveryUrl,
                fields.headerValue("push_authorization"),
                fields.has("push_oauth") ? PushOAuth.read(fields) : null,
                TokenSettings.read(fields),
                stream,
                calls,
                isCustom ? CustomJson.read(fields) : null,
                SourcePolicy.read(fields, profile),
                network.policy(
                        profile.has(Trait.CERTIFICATE_STATUS_REQUIRED)
                                ? NetworkPolicy.RevocationCheck.HARD
                                : NetworkPolicy.RevocationCheck.SOFT),
                new Secret(Json.write(fields.plain())),
                isCustom ? masked : masked.put("profile", profile.label()));
    }

    /**
     * Validates the issuer. It must be a URL if the hub uses it for discovery or if it starts with "http". Otherwise it
     * may be any text, because Google's issuer is known to lack a scheme.
     */
    private static void checkIssuer(
            Fields fields, String issuer, NetworkPolicyReader network, boolean isUsedForDiscovery) {
        if (issuer.length() > MAX_ISSUER_LENGTH) {
            throw fields.invalid("issuer", "expected at most " + MAX_ISSUER_LENGTH + " characters");
        }
        if (isUsedForDiscovery || issuer.startsWith("http")) {
            URI url = requireNonNull(network.url(fields, "issuer"));
            if (url.getRawQuery() != null || url.getRawFragment() != null) {
                throw fields.invalid("issuer", "expected a URL without query or fragment");
            }
        }
    }

    private static List<String> issuerAliases(Fields fields, String issuer) {
        List<String> aliases = fields.texts("issuer_aliases");
        for (String alias : aliases) {
            if (!IssuerSpellings.areEquivalent(issuer, alias)) {
                throw fields.invalid(
                        "issuer_aliases",
                        Text.quoted(alias) + " is another issuer, which needs its own source; an alias may differ in"
                                + " a trailing slash, the scheme, a default port, or the case of the host name");
            }
        }
        return aliases;
    }

    private static void checkCombination(
            Fields fields, Profile profile, DeliveryMethod delivery, @Nullable AuthSettings auth) {
        boolean polled = delivery == DeliveryMethod.POLL;
        if (polled && profile.has(Trait.PUSH_ONLY)) {
            throw fields.invalid(
                    "delivery",
                    "expected push, because a transmitter of the profile " + profile.label() + " cannot be polled");
        }
        forbid(
                fields,
                polled ? List.of("push_authorization", "push_oauth") : List.of("poll_url"),
                "is not for the delivery '" + Json.label(delivery) + "'");
        if (auth != null && profile.has(Trait.PUSH_CREDENTIAL_FORBIDDEN)) {
            forbid(
                    fields,
                    List.of("push_authorization", "push_oauth"),
                    "cannot be given to this transmitter, so it would refuse every event");
        }
        if (fields.has("push_authorization")) {
            forbid(fields, List.of("push_oauth"), "cannot be combined with a fixed push credential");
        }
        if (!profile.has(Trait.GOOGLE_STREAM_API)) {
            forbid(fields, List.of("management_url"), "is for the profile google");
        }
        if (auth == null) {
            if (polled) {
                throw fields.invalid("auth", "is missing; expected the credentials that polling needs");
            }
            forbid(
                    fields,
                    List.of("subjects", "stream_id", "verify_every"),
                    "is for a stream that the hub keeps, and so needs 'auth'");
        } else if (!polled && profile.has(Trait.NO_STREAM_API)) {
            throw fields.invalid(
                    "auth",
                    "has no use, because the profile " + profile.label()
                            + " has no stream API; give the push URL to the sender by hand");
        } else if (auth instanceof AuthSettings.ServiceAccount && !profile.has(Trait.GOOGLE_STREAM_API)) {
            throw fields.invalid("auth", "a service_account is for the profile google");
        }
        boolean createsSsfStream = auth != null
                && !fields.has("poll_url")
                && !profile.has(Trait.NO_STREAM_API)
                && !profile.has(Trait.GOOGLE_STREAM_API);
        if (!createsSsfStream) {
            forbid(fields, List.of("stream_request"), "is for a stream that the hub creates through SSF's stream API");
        }
        // Only such a stream names its audience.
        if (!createsSsfStream && fields.texts("audience").isEmpty()) {
            throw fields.invalid(
                    "audience",
                    "is missing; expected the 'aud' of this transmitter's tokens"
                            + (auth == null ? ", or 'auth' for the hub to create the stream" : ""));
        }
    }

    private static void forbid(Fields fields, List<String> names, String reason) {
        names.stream().filter(fields::has).findFirst().ifPresent(name -> {
            throw fields.invalid(name, reason);
        });
    }
}
