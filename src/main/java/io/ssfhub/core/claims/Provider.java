package io.ssfhub.core.claims;

import static io.ssfhub.core.claims.ClaimKind.APPLICATION;
import static io.ssfhub.core.claims.ClaimKind.AUDIENCE;
import static io.ssfhub.core.claims.ClaimKind.DEVICE;
import static io.ssfhub.core.claims.ClaimKind.EMAIL;
import static io.ssfhub.core.claims.ClaimKind.GROUP;
import static io.ssfhub.core.claims.ClaimKind.ORG_UNIT;
import static io.ssfhub.core.claims.ClaimKind.SESSION;
import static io.ssfhub.core.claims.ClaimKind.USER;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the hub knows about the tokens of particular identity providers. To add a provider, add a constant
 * here and a row to docs/reference/tokens.md.
 */
@SuppressWarnings("ImmutableEnumChecker") // A shape is never changed after the enum is initialised.
public enum Provider {
    /** An issuer that the hub does not recognise. Its tokens are read by the standard claim names. */
    GENERIC(new Shape().claims(EMAIL, "preferred_username", "upn", "emails")),

    /** Access tokens have the user ID in uid, and the login in sub. ID tokens have the user ID in sub. */
    OKTA(new Shape()
            .issuers(
                    "https?://.+/oauth2/(default|aus\\w+)|https://[^/]+\\.(okta(preview|-emea|-gov)?\\.com|okta\\.mil)")
            .sharesIdsWithin("(.+?)(?:/oauth2/[^/]+)?")
            .markers("uid", "cid")
            .claims(USER, "uid")
            .omits(SESSION, DEVICE)
            .claims(EMAIL, "preferred_username")
            .claims(APPLICATION, "cid")
            .verifiedAddresses("sub", "preferred_username")),

    /** The sub claim differs for each application, so events name the object ID. The iat claim is 300 s early. */
    ENTRA(new Shape()
            .issuers("https://" + Shape.ENTRA_HOSTS + "/.+")
            .sharesIdsWithin("https://" + Shape.ENTRA_HOSTS
                    + "/(?!(?:common|organizations)\\b)([^/.]+)(?:/.*)?"
                    + "|.*(\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}).*")
            .markers("oid", "tid")
            .claims(USER, "oid")
            .claims(EMAIL, "upn", "preferred_username", "unique_name", "verified_primary_email")
            .claims(DEVICE, "deviceid")
            .claims(APPLICATION, "appid")
            .verifiedAddresses("upn", "preferred_username", "unique_name", "verified_primary_email")
            .tokenId("uti")
            .backdatesIat(300)),

    /** Versions before 25 also have the session ID in session_state. Lightweight tokens have no sub. */
    KEYCLOAK(new Shape()
            .issuers("https?://.+/realms/[^/]+")
            .markers("typ", "azp", "realm_access")
            .claims(SESSION, "session_state")
            .claims(EMAIL, "preferred_username")),

    /** Access tokens have an email address only if an Action adds one, usually under a namespace. */
    AUTH0(new Shape()
            .issuers("https://[^/]+\\.auth0\\.com")
            .markers("gty")
            .claims(ORG_UNIT, "org_id")
            .namespacedClaims()),

    /** Access tokens have client_id in place of aud. All tokens of one sign-in have the same origin_jti. */
    COGNITO(new Shape()
            .issuers(Shape.COGNITO_ISSUER)
            .sharesIdsWithin(Shape.COGNITO_ISSUER)
            .markers("token_use")
            .claims(SESSION, "origin_jti")
            .claims(EMAIL, "username", "cognito:username")
            .claims(DEVICE, "device_key")
            .claims(GROUP, "cognito:groups")
            .claims(AUDIENCE, "client_id")),

    /** The issuer is written with and without its scheme. */
    GOOGLE(new Shape()
            .issuers("(?:https://)?(accounts\\.google\\.com)")
            .sharesIdsWithin("(?:https://)?(accounts\\.google\\.com)")),

    /** Each application, and each SSF provider, has an issuer of its own. They share user and session IDs. */
    AUTHENTIK(new Shape()
            .issuers("https?://.+/application/o/[^/]+")
            .sharesIdsWithin("(.+?)(?:/application/o/[^/]+|/application/ssf/.+|/\\.well-known/ssf-configuration/.+)?")
            .claims(EMAIL, "preferred_username")),

    /** ID tokens and access tokens have different issuers, and only the UPN names the user in both. */
    ADFS(new Shape()
            .issuers(Shape.ADFS_ISSUER)
            .sharesIdsWithin(Shape.ADFS_ISSUER)
            .markers("apptype", "appid")
            .claims(EMAIL, "upn", "unique_name")
            .claims(APPLICATION, "appid")
            .verifiedAddresses("upn", "unique_name"));

    private static final class Shape {
        private static final String ENTRA_HOSTS =
                "(?:sts\\.windows\\.net|sts\\.chinacloudapi\\.cn|[^/]+\\.ciamlogin\\.com"
                        + "|login\\.(?:partner\\.)?microsoftonline\\.(?:com|us|cn))";
        private static final String COGNITO_ISSUER =
                "https://(?:issuer-)?cognito-idp\\.[^/]+\\.amazonaws\\.com(?:\\.cn)?/([^/]+)";
        private static final String ADFS_ISSUER = "https?://(.+)/adfs(?:/services/trust)?";
        private static final Pattern NOTHING = Pattern.compile("(?!)");

        private final Map<ClaimKind, List<String>> claims = new EnumMap<>(ClaimKind.class);
        private Pattern issuers = NOTHING;
        private Pattern family = NOTHING;
        private List<String> markers = List.of();
        private Set<String> verifiedAddresses = Set.of();
        private Set<ClaimKind> omitted = Set.of();
        private Duration backdating = Duration.ZERO;
        private String tokenId = "jti";
        private boolean namespacedClaims;

        Shape() {
            Stream.of(ClaimKind.values()).forEach(kind -> claims.put(kind, kind.standardClaims()));
        }

        /** The issuers that are recognisably this provider's, without a trailing slash. */
        Shape issuers(String pattern) {
            issuers = Pattern.compile(pattern);
            return this;
        }

        /** Two issuers share IDs if this pattern captures the same text from both. */
        Shape sharesIdsWithin(String pattern) {
            family = Pattern.compile(pattern);
            return this;
        }

        /** Claims that together identify the provider when its issuer is on a custom domain. */
        Shape markers(String... names) {
            markers = List.of(names);
            return this;
        }

        /** Claims that are read in addition to the standard ones. */
        Shape claims(ClaimKind kind, String... names) {
            claims.put(
                    kind,
                    Stream.concat(kind.standardClaims().stream(), Stream.of(names))
                            .toList());
            return this;
        }

        /** Claims with a login that the provider controls, so that a user cannot enter another person's address. */
        Shape verifiedAddresses(String... names) {
            verifiedAddresses = Set.of(names);
            return this;
        }

        /** Claims that the tokens lack by default, although the provider's events name such IDs. */
        Shape omits(ClaimKind... kinds) {
            omitted = Set.of(kinds);
            return this;
        }

        /** The claim that the provider uses in place of {@code jti}. */
        Shape tokenId(String name) {
            tokenId = name;
            return this;
        }

        Shape backdatesIat(int seconds) {
            backdating = Duration.ofSeconds(seconds);
            return this;
        }

        Shape namespacedClaims() {
            namespacedClaims = true;
            return this;
        }
    }

    private static final Provider[] ALL = values();

    private final Shape shape;

    Provider(Shape shape) {
        this.shape = shape;
    }

    /** Recognises the provider by the form of a normalized issuer. */
    public static Provider ofIssuer(String issuer) {
        for (Provider provider : ALL) {
            if (issuer.length() <= TokenClaims.MAX_ISSUER_LENGTH
                    && provider.shape.issuers.matcher(issuer).matches()) {
                return provider;
            }
        }
        return GENERIC;
    }

    /** Recognises the provider by claims that only its tokens have. */
    static Provider ofClaims(JsonNode claims) {
        for (Provider provider : ALL) {
            boolean hasAll = !provider.shape.markers.isEmpty();
            for (String marker : provider.shape.markers) {
                hasAll = hasAll && claims.has(marker);
            }
            if (hasAll) {
                return provider;
            }
        }
        return GENERIC;
    }

    /** Recognises the provider by a mapping to its own user claim, such as {@code user: oid}. */
    static Provider ofUserClaims(List<String> mapped) {
        return Stream.of(ALL)
                .filter(provider -> provider.claims(USER).stream()
                        .anyMatch(name -> !GENERIC.claims(USER).contains(name) && mapped.contains(name)))
                .findFirst()
                .orElse(GENERIC);
    }

    /** Returns the text that this provider's issuers with the same IDs have in common; null if the form is unknown. */
    public @Nullable String familyOf(String issuer) {
        Matcher matcher = shape.family.matcher(issuer);
        if (issuer.length() > TokenClaims.MAX_ISSUER_LENGTH || !matcher.matches()) {
            return null;
        }
        return matcher.group(1) != null ? matcher.group(1) : matcher.group(2);
    }

    /** Whether the two issuers belong to one installation of this provider. */
    public boolean areSiblings(String first, String second) {
        String family = familyOf(first);
        return family != null && family.equals(familyOf(second));
    }

    /** Whether user IDs are unique across all installations, as the GUIDs of Entra are. */
    public boolean hasGloballyUniqueIds() {
        return this == ENTRA;
    }

    /** Whether the tokens lack this claim unless an administrator adds it. */
    public boolean omits(ClaimKind kind) {
        return shape.omitted.contains(kind);
    }

    List<String> claims(ClaimKind kind) {
        return requireNonNull(shape.claims.get(kind));
    }

    boolean verifies(String addressClaim) {
        return shape.verifiedAddresses.contains(addressClaim);
    }

    List<String> markers() {
        return shape.markers;
    }

    String tokenIdClaim() {
        return shape.tokenId;
    }

    Duration backdating() {
        return shape.backdating;
    }

    boolean hasNamespacedClaims() {
        return shape.namespacedClaims;
    }
}
