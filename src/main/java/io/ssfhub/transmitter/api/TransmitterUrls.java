package io.ssfhub.transmitter.api;

import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.httpclient.Urls;
import jakarta.inject.Singleton;

/** The hub's issuer and the URLs of its endpoints for receivers. */
@Singleton
final class TransmitterUrls {
    static final String BASE_PATH = "/ssf/transmitter";

    private final String issuer;

    TransmitterUrls(HubConfig config) {
        this.issuer = Urls.withoutTrailingSlash(config.publicUrl());
    }

    String issuer() {
        return issuer;
    }

    String endpoint(String path) {
        return issuer + BASE_PATH + "/" + path;
    }
}
