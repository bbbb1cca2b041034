package io.ssfhub.source.stream;

import io.ssfhub.core.json.Digest;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.credentials.Credentials;
import io.ssfhub.platform.database.LeaseManager;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.source.discovery.Discovery;
import io.ssfhub.source.settings.Source;
import jakarta.inject.Singleton;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Clock;

/** The services that the managed streams of all sources share. */
@Singleton
public final class StreamDependencies {
    private final StreamStore store;
    private final StreamSubjects subjects;
    private final StreamSuspensions suspensions;
    private final LeaseManager leases;
    private final HubConfig config;
    private final Clock clock;
    private final String installationName;

    StreamDependencies(
            StreamStore store,
            StreamSubjects subjects,
            StreamSuspensions suspensions,
            LeaseManager leases,
            HubConfig config,
            Clock clock) {
        this.store = store;
        this.subjects = subjects;
        this.suspensions = suspensions;
        this.leases = leases;
        this.config = config;
        this.clock = clock;
        // All hubs without a configured public URL have the same loopback URL. A hash of the host name tells them
        // apart.
        String url = Urls.withoutTrailingSlash(config.publicUrl());
        this.installationName = Urls.hasLoopbackHost(URI.create(url))
                ? url + " on " + Digest.uuid(hostName()).toString().substring(0, 8)
                : url;
    }

    private static String hostName() {
        try {
            return InetAddress.getLocalHost().getHostName();
        } catch (UnknownHostException e) {
            // The exception's message begins with the host name that could not be resolved.
            return String.valueOf(e.getMessage()).replaceFirst(":.*", "");
        }
    }

    /** Returns the text that identifies this hub installation in a stream's description. */
    String installationName() {
        return installationName;
    }

    public ManagedStream open(Source source, Discovery discovery, Credentials credentials) {
        return new ManagedStream(source, discovery, credentials, this);
    }

    StreamStore store() {
        return store;
    }

    StreamSubjects subjects() {
        return subjects;
    }

    StreamSuspensions suspensions() {
        return suspensions;
    }

    LeaseManager leases() {
        return leases;
    }

    HubConfig config() {
        return config;
    }

    Clock clock() {
        return clock;
    }
}
