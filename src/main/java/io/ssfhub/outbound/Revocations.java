package io.ssfhub.outbound;

import io.smallrye.mutiny.Uni;
import io.ssfhub.async.Unis;
import java.security.GeneralSecurityException;
import java.security.cert.CertPathBuilder;
import java.security.cert.CertPathValidator;
import java.security.cert.CertPathValidatorException;
import java.security.cert.CertPathValidatorException.BasicReason;
import java.security.cert.CertStore;
import java.security.cert.CertificateFactory;
import java.security.cert.CollectionCertStoreParameters;
import java.security.cert.PKIXBuilderParameters;
import java.security.cert.PKIXCertPathBuilderResult;
import java.security.cert.PKIXParameters;
import java.security.cert.PKIXRevocationChecker;
import java.security.cert.TrustAnchor;
import java.security.cert.X509CertSelector;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Asks OCSP responders and revocation lists about a server's certificates. The JDK does that with blocking calls, so
 * it happens on a worker, after the handshake and before the request is written. The addresses that it asks stand in
 * certificates whose chain has already been verified: an authority chose them, not the server.
 */
final class Revocations {
    private static final Duration KNOWN_FOR = Duration.ofHours(1);
    private static final Duration UNKNOWN_FOR = Duration.ofMinutes(1);
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final int MAX_CERTIFICATES = 100;

    /** In rising order of concern. */
    enum Status {
        GOOD,
        UNKNOWN,
        REVOKED
    }

    private record Lookup(CompletableFuture<Status> status, long startedAtNanos) {
        boolean isOld() {
            Duration life = status.getNow(Status.GOOD) == Status.UNKNOWN ? UNKNOWN_FOR : KNOWN_FOR;
            return System.nanoTime() - startedAtNanos > life.toNanos();
        }
    }

    private final Set<TrustAnchor> anchors;
    private final Map<X509Certificate, Lookup> lookups = new ConcurrentHashMap<>();

    Revocations(Set<TrustAnchor> anchors) {
        this.anchors = anchors;
    }

    Uni<Status> status(List<X509Certificate> chain) {
        if (lookups.size() > MAX_CERTIFICATES) {
            lookups.clear();
        }
        Lookup lookup =
                lookups.compute(chain.get(0), (leaf, known) -> known == null || known.isOld() ? start(chain) : known);
        return Uni.createFrom().completionStage(lookup.status().copy());
    }

    /** Null when it would take a lookup to say. */
    @Nullable
    Status known(X509Certificate leaf) {
        Lookup lookup = lookups.get(leaf);
        return lookup == null || lookup.isOld() || !lookup.status().isDone()
                ? null
                : lookup.status().join();
    }

    private Lookup start(List<X509Certificate> chain) {
        Uni<Status> status = Unis.onWorker(() -> ask(chain))
                .ifNoItem()
                .after(PATIENCE)
                .recoverWithItem(Status.UNKNOWN)
                .onFailure()
                .recoverWithItem(Status.UNKNOWN);
        return new Lookup(status.subscribeAsCompletionStage(), System.nanoTime());
    }

    /** Each certificate by itself, so that a silent authority does not hide what the next one says. */
    private Status ask(List<X509Certificate> sent) {
        try {
            PKIXCertPathBuilderResult built = path(sent);
            List<X509Certificate> path = built.getCertPath().getCertificates().stream()
                    .map(X509Certificate.class::cast)
                    .toList();
            Status worst = Status.GOOD;
            for (int i = 0; i < path.size() && worst != Status.REVOKED; i++) {
                TrustAnchor issuer =
                        i + 1 < path.size() ? new TrustAnchor(path.get(i + 1), null) : built.getTrustAnchor();
                worst = Collections.max(List.of(worst, askIssuer(path.get(i), issuer)));
            }
            return worst;
        } catch (GeneralSecurityException e) {
            return Status.UNKNOWN;
        }
    }

    private PKIXCertPathBuilderResult path(List<X509Certificate> sent) throws GeneralSecurityException {
        X509CertSelector leaf = new X509CertSelector();
        leaf.setCertificate(sent.get(0));
        PKIXBuilderParameters parameters = new PKIXBuilderParameters(anchors, leaf);
        parameters.setRevocationEnabled(false);
        parameters.addCertStore(CertStore.getInstance("Collection", new CollectionCertStoreParameters(sent)));
        return (PKIXCertPathBuilderResult) CertPathBuilder.getInstance("PKIX").build(parameters);
    }

    private static Status askIssuer(X509Certificate certificate, TrustAnchor issuer) throws GeneralSecurityException {
        CertPathValidator validator = CertPathValidator.getInstance("PKIX");
        PKIXParameters parameters = new PKIXParameters(Set.of(issuer));
        parameters.addCertPathChecker((PKIXRevocationChecker) validator.getRevocationChecker());
        try {
            validator.validate(
                    CertificateFactory.getInstance("X.509").generateCertPath(List.of(certificate)), parameters);
            return Status.GOOD;
        } catch (CertPathValidatorException e) {
            return e.getReason() == BasicReason.REVOKED ? Status.REVOKED : Status.UNKNOWN;
        }
    }
}
