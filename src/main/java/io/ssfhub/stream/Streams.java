package io.ssfhub.stream;

import io.ssfhub.config.HubConfig;
import io.ssfhub.database.Leases;
import io.ssfhub.discovery.Discovery;
import io.ssfhub.oauth.Credentials;
import io.ssfhub.source.Source;
import jakarta.inject.Singleton;
import java.time.Clock;

/** What the streams of all sources share. */
@Singleton
public final class Streams {
    private final StreamStore store;
    private final StreamSubjects subjects;
    private final Leases leases;
    private final HubConfig config;
    private final Clock clock;

    Streams(StreamStore store, StreamSubjects subjects, Leases leases, HubConfig config, Clock clock) {
        this.store = store;
        this.subjects = subjects;
        this.leases = leases;
        this.config = config;
        this.clock = clock;
    }

    public KeptStream open(Source source, Discovery discovery, Credentials credentials) {
        return new KeptStream(source, discovery, credentials, this);
    }

    StreamStore store() {
        return store;
    }

    StreamSubjects subjects() {
        return subjects;
    }

    Leases leases() {
        return leases;
    }

    HubConfig config() {
        return config;
    }

    Clock clock() {
        return clock;
    }
}
