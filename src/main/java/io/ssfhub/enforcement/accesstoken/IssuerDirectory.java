package io.ssfhub.enforcement.accesstoken;

import io.ssfhub.core.claims.ClaimMapping;
import io.ssfhub.core.claims.Provider;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.decision.IssuerEquivalence;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.validation.token.Profile;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the settings of token issuers and sources say about each issuer: how to read its tokens, and whose IDs they
 * carry.
 */
@Singleton
public final class IssuerDirectory {
    private static final int MAX_CACHED_MAPPINGS = 1000;
    private static final Map<Profile, Provider> PROVIDERS_BY_PROFILE = Map.of(
            Profile.OKTA,
            Provider.OKTA,
            Profile.KEYCLOAK,
            Provider.KEYCLOAK,
            Profile.GOOGLE,
            Provider.GOOGLE,
            Profile.AUTHENTIK,
            Provider.AUTHENTIK);
    private static final Map<String, Provider> PROVIDERS_BY_TEMPLATE =
            Map.of("okta-event-hooks", Provider.OKTA, "entra-event-grid", Provider.ENTRA);

    private record Snapshot(
            Map<String, TokenIssuer> byIssuer,
            IssuerEquivalence equivalence,
            Map<String, Provider> providersOfSources,
            Set<String> senders,
            Map<String, ClaimMapping> mappings) {}

    private final TokenIssuerRegistry issuers;
    private final SourceRegistry sources;
    private volatile Snapshot snapshot =
            new Snapshot(Map.of(), IssuerEquivalence.BUILT_IN, Map.of(), Set.of(), new ConcurrentHashMap<>());

    IssuerDirectory(TokenIssuerRegistry issuers, SourceRegistry sources) {
        this.issuers = issuers;
        this.sources = sources;
        issuers.watch(all -> update());
        sources.watch(all -> update());
    }

    private synchronized void update() {
        Map<String, TokenIssuer> byIssuer = issuers.byIssuer();
        List<IssuerEquivalence.SourceIssuers> listed = new ArrayList<>();
        Map<String, Provider> ofSources = new TreeMap<>();
        Set<String> senders = new HashSet<>();
        for (Registry.Entry<Source> entry : sources.cached().values()) {
            Source source = entry.item();
            String issuer = Identifier.normalizeIssuer(source.issuer());
            listed.add(new IssuerEquivalence.SourceIssuers(
                    source.name(), issuer, source.policy().tokenIssuers()));
            String template =
                    source.maskedSettings().path("template").asText("").strip().toLowerCase(Locale.ROOT);
            Optional.ofNullable(
                            PROVIDERS_BY_TEMPLATE.getOrDefault(template, PROVIDERS_BY_PROFILE.get(source.profile())))
                    .ifPresent(provider -> ofSources.put(issuer, provider));
            if (source.isSentByIssuer() && source.hasConfiguredIssuer()) {
                senders.add(issuer);
            }
        }
        Map<String, Provider> providers = new HashMap<>(ofSources);
        List<Set<String>> groups = new ArrayList<>();
        byIssuer.forEach((issuer, named) -> {
            TokenIssuerSettings settings = named.settings();
            if (settings.claims().provider() != Provider.GENERIC) {
                providers.put(issuer, settings.claims().provider());
            }
            groups.add(Stream.concat(
                            Stream.of(issuer), settings.sharesIdsWith().stream().map(this::resolve))
                    .collect(Collectors.toSet()));
        });
        snapshot = new Snapshot(
                byIssuer,
                new IssuerEquivalence(listed, groups, providers),
                ofSources,
                senders,
                new ConcurrentHashMap<>());
    }

    /** Returns the normalized issuers of all token issuers. */
    public Set<String> configured() {
        return snapshot.byIssuer().keySet();
    }

    /** Returns the normalized issuer of the token issuer with this name. Any other text is taken as an issuer. */
    public String resolve(String nameOrIssuer) {
        TokenIssuer named = issuers.named(nameOrIssuer);
        return named == null ? Identifier.normalizeIssuer(nameOrIssuer) : named.normalizedIssuer();
    }

    /** The same as {@link #resolve}, but rejects text that is neither a name nor like an issuer. */
    public String resolveKnown(String nameOrIssuer) {
        if (issuers.named(nameOrIssuer) == null && !TokenIssuerSettings.looksLikeIssuer(nameOrIssuer)) {
            throw new MalformedException(
                    Text.quoted(nameOrIssuer) + " is neither a URL nor the name of a token issuer");
        }
        return resolve(nameOrIssuer);
    }

    /**
     * Throws {@link UnavailableException} if tokens of this issuer may belong to a stored token issuer that cannot be
     * read. Without its claim mapping, they could miss a revocation.
     */
    public void requireReadable(@Nullable String issuer) {
        Set<String> unreadable = issuers.unreadable();
        if (!unreadable.isEmpty() && issuer != null && !configured().contains(issuer)) {
            throw new UnavailableException(
                    "the stored token issuer " + String.join(", ", unreadable) + " cannot be read; put it again");
        }
    }

    /** Returns the issuers that send events themselves. */
    public Set<String> senders() {
        return snapshot.senders();
    }

    public IssuerEquivalence equivalence() {
        return snapshot.equivalence();
    }

    /** Whether tokens of the second issuer carry the IDs of the first. */
    public boolean sharesIds(String idIssuer, String tokenIssuer) {
        return equivalence()
                .sharesIds(idIssuer, tokenIssuer, mappingFor(tokenIssuer).provider());
    }

    public ClaimMapping mappingFor(String issuer) {
        Snapshot current = snapshot;
        ClaimMapping known = current.mappings().get(issuer);
        if (known != null) {
            return known;
        }
        String normalized = Identifier.normalizeIssuer(issuer);
        TokenIssuer named = current.byIssuer().get(normalized);
        ClaimMapping mapping = (named == null
                        ? ClaimMapping.of(Provider.GENERIC)
                        : named.settings().claims())
                .recognising(normalized, providerOfSibling(normalized, current));
        if (current.mappings().size() >= MAX_CACHED_MAPPINGS) {
            current.mappings().clear();
        }
        if (issuer.length() <= TokenClaims.MAX_ISSUER_LENGTH) {
            current.mappings().put(issuer, mapping);
        }
        return mapping;
    }

    /** Returns the provider of a source that has this issuer or a sibling of it. */
    private static Provider providerOfSibling(String issuer, Snapshot snapshot) {
        return snapshot.providersOfSources().entrySet().stream()
                .filter(source ->
                        source.getKey().equals(issuer) || source.getValue().areSiblings(source.getKey(), issuer))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(Provider.GENERIC);
    }
}
