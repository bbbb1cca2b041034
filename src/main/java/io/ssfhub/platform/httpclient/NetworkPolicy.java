package io.ssfhub.platform.httpclient;

import java.net.URI;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The network rules that the operator set for requests to one source or target.
 *
 * @param configuredUrls the URLs that the operator configured, as opposed to URLs found in the remote party's metadata
 * @param issuerUrls the configured URLs that identify the issuer; the issuer's metadata may name other URLs in the same
 *     address range
 * @param caBundle if not empty, the only certificate authorities that are trusted
 */
public record NetworkPolicy(
        List<URI> configuredUrls,
        List<URI> issuerUrls,
        boolean allowHttp,
        boolean allowPrivateAddresses,
        List<X509Certificate> caBundle,
        RevocationCheck revocationCheck,
        @Nullable ClientCertificate clientCertificate,
        @Nullable URI proxy) {

    /**
     * How certificate revocation is checked. If the status cannot be determined, {@code SOFT} allows the connection and
     * {@code HARD} rejects it. {@code OFF} skips the check.
     */
    public enum RevocationCheck {
        SOFT,
        HARD,
        OFF
    }

    /** A client certificate chain and its private key, for mutual TLS. */
    public record ClientCertificate(List<X509Certificate> chain, PrivateKey key) {
        @Override
        public String toString() {
            return chain.get(0).getSubjectX500Principal().getName();
        }
    }

    /** Returns whether every URL comes from another party, as a receiver's push URL does. */
    boolean hasOnlyUntrustedUrls() {
        return configuredUrls.isEmpty();
    }

    /**
     * Returns the policy for OCSP and CRL requests. It allows plain HTTP and private IP addresses, because the URLs
     * come from a certificate that a trusted authority signed.
     */
    NetworkPolicy forRevocationLookups() {
        return new NetworkPolicy(List.of(), List.of(), true, true, caBundle, RevocationCheck.OFF, null, proxy);
    }

    @Override
    public String toString() {
        // The proxy URL is left out, because it may contain a password.
        return "network policy for " + configuredUrls;
    }
}
