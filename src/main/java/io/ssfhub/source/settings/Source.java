package io.ssfhub.source.settings;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.credentials.AuthSettings;
import io.ssfhub.platform.httpclient.NetworkPolicy;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.platform.registry.Configured;
import io.ssfhub.validation.token.IssuerSpellings;
import io.ssfhub.validation.token.Profile;
import io.ssfhub.validation.token.Trait;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The operator's settings for one transmitter.
 *
 * @param issuerAliases other spellings of the issuer that the transmitter uses
 * @param auth the hub's credentials at the transmitter; null if the hub only receives requests and manages no stream
 * @param customJson non-null if and only if the delivery method is custom
 * @param settingsJson the settings as JSON in the API's format, including secrets
 * @param maskedSettings the same JSON with every secret masked
 */
public record Source(
        String name,

        String issuer,
        List<String> issuerAliases,
        Profile profile,
        DeliveryMethod delivery,
        @Nullable AuthSettings auth,
        List<String> audiences,
        @Nullable URI jwksUri,
        @Nullable URI discoveryUrl,
        @Nullable Secret pushAuthorization,
        @Nullable PushOAuth pushOAuth,
        TokenSettings tokens,
        StreamSettings stream,
        CallSettings calls,
        @Nullable CustomJson customJson,
        SourcePolicy policy,
        NetworkPolicy network,
        Secret settingsJson,
        ObjectNode maskedSettings)
        implements Configured {

    /** A custom JSON source without a configured issuer gets this prefix plus the source's name as its issuer. */
    public static final String GENERATED_ISSUER_PREFIX = "urn:ssf-hub:source:";

    /** Returns whether the hub manages a stream for this source, which requires credentials. */
    public boolean hasManagedStream() {
        return auth != null;
    }

    /** Returns whether the source polls a stream that was set up outside SSF, so that the hub does not create one. */
    public boolean hasPreconfiguredStream() {
        return delivery == DeliveryMethod.POLL && (stream.pollUrl() != null || profile.has(Trait.NO_STREAM_API));
    }

    /** Returns whether the text is exactly the source's issuer or one of its aliases. */
    public boolean hasIssuer(String text) {
        return issuer.equals(text) || issuerAliases.contains(text);
    }

    /** Returns the advice for a transmitter that names another issuer than the source. */
    public String adviceOnIssuer(String other, String defaultAdvice) {
        return IssuerSpellings.areEquivalent(issuer, other)
                ? "The two differ only in spelling, and are compared to the last slash. Correct the source's issuer,"
                        + " or add this one to issuer_aliases."
                : defaultAdvice;
    }

    public boolean hasConfiguredIssuer() {
        return !issuer.startsWith(GENERATED_ISSUER_PREFIX);
    }

    /**
     * Returns whether the issuer itself sends this source's events. The issuer of a SET is always its sender. The
     * issuer of a custom JSON source only says whose IDs the events contain.
     */
    public boolean isSentByIssuer() {
        return customJson == null || customJson.sentByIssuer();
    }

    public boolean hasKeySet() {
        return customJson == null || jwksUri != null;
    }

    /** Returns the OAuth client ID, or an empty string if the source does not use OAuth. */
    public String clientId() {
        return auth instanceof AuthSettings.OAuth oauth ? oauth.clientId() : "";
    }

    public String pushUrl(String publicUrl) {
        return Urls.withoutTrailingSlash(publicUrl)
                + (delivery == DeliveryMethod.CUSTOM ? "/events/custom/v1/" : "/ssf/push/")
                + name;
    }

    @Override
    public String toString() {
        return "source " + name;
    }
}
