package io.ssfhub.config;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.time.Duration;

/** The {@code hub.*} settings of the running hub. docs/configuration.md describes each. */
@ConfigMapping(prefix = "hub")
public interface HubConfig {
    /** Filled in at launch when the operator gave none, like the two secrets. */
    String publicUrl();

    String adminToken();

    String secretKey();

    @WithDefault("5m")
    Duration clockSkew();

    @WithDefault("1000")
    int rejectionsPerSource();

    Topics topics();

    Poll poll();

    /** How the hub's topics are named and made. */
    interface Topics {
        @WithDefault("ssf")
        String prefix();

        @WithDefault("true")
        boolean create();

        @WithDefault("6")
        int partitions();
    }

    /** RFC 8936 polling. */
    interface Poll {
        @WithDefault("250")
        int maxEvents();

        /** The least time from one empty poll to the next, for transmitters that do not hold a poll open. */
        @WithDefault("1s")
        Duration floor();

        @WithDefault("2m")
        Duration timeout();
    }
}
