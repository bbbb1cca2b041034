package io.ssfhub.platform.config;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import io.smallrye.config.WithName;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The {@code hub.*} settings. docs/reference/configuration.md describes each setting. */
@ConfigMapping(prefix = "hub")
public interface HubConfig {
    /** The hub's public URL. Like the admin token and the secret key, the launcher fills it in if it is not set. */
    String publicUrl();

    Optional<String> adminToken();

    String secretKey();

    /** A second key that is used only for decryption. It is set while the secret key is being rotated. */
    Optional<String> otherSecretKey();

    Optional<String> databaseUrl();

    @WithDefault("9092")
    @WithName("embedded.kafka-port")
    int embeddedKafkaPort();

    @WithDefault("5m")
    Duration clockSkew();

    @WithDefault("1000")
    int rejectionsPerSource();

    /** How long events are kept. Zero keeps events permanently. */
    @WithDefault("30d")
    Duration retention();

    @WithDefault("20000")
    int maxRatePerSource();

    Optional<Integer> managementPort();

    /** A folder of jars for Kafka's clients, such as a login module. */
    Optional<String> kafkaPlugins();

    Topics topics();

    Poll poll();

    Streams streams();

    Outbound outbound();

    Keys keys();

    Check check();

    Deliveries deliveries();

    Traces traces();

    /** The OTLP/HTTP endpoint that spans are exported to, and the fraction of events that are traced. */
    interface Traces {
        Optional<String> endpoint();

        @WithDefault("1")
        double ratio();
    }

    /** The retry settings for action deliveries. */
    interface Deliveries {
        @WithDefault("2s")
        Duration firstDelay();

        @WithDefault("1h")
        Duration longestDelay();

        @WithDefault("3d")
        Duration retryFor();
    }

    /** The time limits that apply to access decisions. Zero means no limit. */
    interface Check {
        @WithDefault("90d")
        Duration signInLife();

        @WithDefault("0s")
        Duration riskLife();

        @WithDefault("0s")
        Duration maxStaleness();

        @WithDefault("true")
        boolean observeSessions();

        @WithDefault("200000")
        int maxObservations();
    }

    /** The settings for naming and creating the hub's Kafka topics. */
    interface Topics {
        @WithDefault("ssf")
        String prefix();

        @WithDefault("true")
        boolean create();

        @WithDefault("6")
        int partitions();

        /** The replication factor. If it is unset, each broker gets a replica, up to three. */
        Optional<Integer> replicas();
    }

    /** The settings for poll delivery (RFC 8936). */
    interface Poll {
        @WithDefault("1000")
        int maxEvents();

        /** The minimum time between an empty poll and the next poll, for transmitters without long polling. */
        @WithDefault("1s")
        Duration floor();

        @WithDefault("2m")
        Duration timeout();
    }

    /** The settings for stream management. */
    interface Streams {
        @WithDefault("1m")
        Duration checkInterval();

        @WithDefault("2m")
        Duration verificationTimeout();
    }

    /** The settings for outbound HTTP requests. */
    interface Outbound {
        @WithDefault("10s")
        Duration timeout();

        Optional<String> proxy();

        Optional<List<String>> noProxy();
    }

    /** The settings for the hub's own signing and encryption keys. */
    interface Keys {
        Optional<String> signingKey();

        Optional<String> encryptionKey();

        /** How long a new key is published before it is used, so that cached key sets include the key by then. */
        @WithDefault("15m")
        Duration lead();

        /** How long a replaced key stays published. */
        @WithDefault("24h")
        Duration overlap();
    }
}
