package io.ssfhub.transmitter.stream;

import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.httpclient.Urls;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** Where a stream's SETs are pushed, and the {@code Authorization} header that goes with them (SSF §6.1.1). */
public record PushEndpoint(URI url, @Nullable Secret authorization) {
    @Override
    public String toString() {
        // The query may contain a credential.
        return Urls.withoutQuery(url);
    }
}
