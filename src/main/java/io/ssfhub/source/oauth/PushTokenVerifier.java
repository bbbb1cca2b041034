package io.ssfhub.source.oauth;

import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.httpclient.OutboundClientFactory;
import io.ssfhub.source.settings.PushOAuth;
import io.ssfhub.validation.token.InvalidSetException;
import org.jspecify.annotations.Nullable;

/** Verifies the OAuth access tokens that authenticate one source's pushes. */
public interface PushTokenVerifier extends AutoCloseable {
    /** Creates verifiers. The enforcement area implements this, because it has the access token verifier. */
    interface Factory {
        PushTokenVerifier open(PushOAuth settings, OutboundClientFactory clients);
    }

    /**
     * Fails with an {@link InvalidSetException} if the {@code Authorization} header has no valid access token, or with
     * an {@link UnavailableException} if the issuer's keys cannot be fetched.
     */
    Uni<Void> verify(@Nullable String authorization);

    @Override
    void close();
}
