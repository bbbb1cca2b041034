package io.ssfhub.cli.client;

import io.ssfhub.cli.terminal.Input;
import io.ssfhub.platform.httpclient.Urls;
import java.net.URI;

/**
 * The base URL of a hub.
 *
 * @param base without a query or a trailing slash
 */
public record HubUrl(URI base) {
    static HubUrl parse(String text, String origin) {
        URI url = Input.parseOrFail(origin, () -> Urls.parse(text));
        return new HubUrl(URI.create(Urls.withoutTrailingSlash(Urls.withoutQuery(url))));
    }

    /** Compares the path too, because a proxy may serve different applications under one host. */
    boolean isSameAs(HubUrl other) {
        return Urls.sameOrigin(base, other.base) && base.getRawPath().equals(other.base.getRawPath());
    }

    /** Returns true if requests cross the network without TLS. */
    public boolean isUnencrypted() {
        return !Urls.isTls(base) && !Urls.hasLoopbackHost(base);
    }

    @Override
    public String toString() {
        return base.toString();
    }
}
